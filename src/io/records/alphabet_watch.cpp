#include "io/records/alphabet_watch.hpp"

#include <fmt/format.h>

#include "base/format_message.hpp"
#include "io/stream/byte_stream.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {

void fail_at_mixed_alphabets(std::string_view dna, std::string_view protein) {
  throw InputError(message("{} is DNA, but {} is protein; index them apart, or give {} or {} for both", dna,
                           protein, option("alphabet", "dna"), option("alphabet", "protein")));
}

void AlphabetWatch::begin_record(const RecordHead& head) {
  if (head.file != file_ || head.alphabet != declared_) {
    end_file();
    file_ = head.file;
    declared_ = head.alphabet;
  }
  record_ = head.name;
}

void AlphabetWatch::end_record(const LetterTally& so_far) {
  constexpr std::uint64_t longer_than_chance = 100;
  const LetterTally record = so_far - so_far_;
  so_far_ = so_far;
  const auto witness = [this](std::string& first) {
    if (first.empty()) first = fmt::format("the record {} of {}", record_, file_name());
  };
  if (!record.is_plainly_dna()) {
    if (record.alphabet() == Content::protein && !record.may_be_mistyped_dna()) witness(first_.protein);
  } else if (record.letters >= longer_than_chance && record.bases * 100 >= record.letters * 99) {
    witness(first_.dna);
  } else if (declared_ != Content::protein) {
    letters_in_short_dna_ += record.letters;
    witness(first_.short_dna);
  }
}

void AlphabetWatch::end_file() {
  constexpr std::uint64_t enough_to_belie_name = 20;
  const LetterTally file = so_far_ - before_file_;
  before_file_ = so_far_;
  if (file.letters == 0) return;
  const auto witness = [this](std::string& first) {
    if (first.empty()) first = file_name();
  };
  if (declared_ == Content::protein) {
    witness(file.is_plainly_dna() && file.letters >= enough_to_belie_name ? first_.undecided
                                                                          : first_.protein);
  } else if (file.alphabet() == Content::protein) {
    witness(first_.protein);
  } else if (declared_ || file.is_plainly_dna()) {
    witness(first_.dna);
  } else if (!file.alphabet()) {
    witness(first_.undecided);
  }
}

std::string AlphabetWatch::file_name() const {
  return file_.empty() ? "the input" : ByteStream::name_of(file_);
}

Content AlphabetWatch::settle(std::optional<Content> held) {
  end_file();
  const bool has_short_dna = !first_.short_dna.empty() && letters_in_short_dna_ * 100 >= so_far_.letters;
  const std::string& dna = has_short_dna ? first_.short_dna : first_.dna;
  if (!dna.empty() && !first_.protein.empty()) fail_at_mixed_alphabets(dna, first_.protein);
  if (!first_.protein.empty() || (dna.empty() && held == Content::protein)) return Content::protein;
  if (!first_.undecided.empty()) {
    throw InputError(first_.undecided + message(": could be DNA or protein; give {} or {}",
                                                option("alphabet", "dna"), option("alphabet", "protein")));
  }
  return Content::dna;
}

}  // namespace psidx::detail
