#include "input/alphabet_watch.hpp"

#include <fmt/format.h>

#include "input/byte_stream.hpp"

namespace psidx::detail {
namespace {

/// Most peptides can be spelled in IUPAC codes, but few in plain bases.
bool is_plainly_dna(const LetterTally& tally) {
  return tally.letters > 0 && tally.is_dna() && tally.bases * 5 >= tally.letters * 4;
}

}  // namespace

void AlphabetWatch::begin_record(std::string_view file, std::string_view name) {
  if (file != file_) {
    end_file();
    file_ = file;
  }
  record_ = name;
}

void AlphabetWatch::end_record(const LetterTally& so_far) {
  constexpr std::uint64_t fewest_bases = 16;
  const LetterTally record = so_far - so_far_;
  so_far_ = so_far;
  if (record.letters >= fewest_bases && is_plainly_dna(record)) {
    letters_in_dna_records_ += record.letters;
    if (records_.dna.empty()) records_.dna = "the record " + record_;
  } else if (record.others >= 3 && record.others * 10 >= record.letters && records_.protein.empty()) {
    records_.protein = "the record " + record_;
  }
}

void AlphabetWatch::end_file() {
  const LetterTally file = so_far_ - before_file_;
  before_file_ = so_far_;
  if (files_.dna.empty() && is_plainly_dna(file)) files_.dna = ByteStream::name_of(file_);
  if (files_.protein.empty() && !file.is_dna()) files_.protein = ByteStream::name_of(file_);
}

void AlphabetWatch::warn(const NoticeHandler& on_notice) {
  end_file();
  // Among all known proteins, a few are spelled like DNA.
  if (letters_in_dna_records_ * 100 < so_far_.letters) records_.dna.clear();
  const auto& [dna, protein] = files_.dna.empty() || files_.protein.empty() ? records_ : files_;
  if (dna.empty() || protein.empty() || !on_notice) return;
  on_notice(Severity::warning,
            fmt::format("{} is DNA, but {} is protein, and all is indexed as {}; index them apart", dna,
                        protein, so_far_.is_dna() ? "DNA" : "protein, which has no reverse strand"));
}

}  // namespace psidx::detail
