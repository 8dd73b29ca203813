#include "words/word_text.hpp"

#include "io/stream/characters.hpp"
#include "words/style.hpp"

namespace psidx::detail {

void WordText::Builder::begin_record(const RecordHead& head) {
  lines_.set(names_.size(), holds_lines(head.format));
  names_.add(head.name);
  sources_.add_record();
  kept_.add_record(head);
  offset_ = 0;
}

void WordText::Builder::append(std::string_view bytes) {
  text_bytes_ += bytes.size();
  is_all_ascii_ = is_all_ascii_ && count_ascii(bytes) == bytes.size();
  const std::size_t settled = settled_length(bytes);
  unsettled_ += bytes.substr(0, settled);
  if (settled > 0) add_words();
  unsettled_ += bytes.substr(settled);
}

void WordText::Builder::end_record() {
  add_words();
  add_token({});
}

void WordText::Builder::add_words() {
  for (std::string_view rest = unsettled_; !rest.empty();) {
    const Token token = tokenizer_.take_token(rest);
    separator_ += token.separator;
    if (!token.word.empty()) add_token(token.word);
  }
  unsettled_.clear();
}

void WordText::Builder::add_token(std::string_view word) {
  if (words_.size() % offset_step == 0) offsets_.push_back(offset_);
  offset_ += separator_.size() + word.size();
  tokenizer_.fold_case(word, folded_);
  make_style({separator_, word}, folded_, style_);
  words_.push_back(folded_);
  styles_.push_back(style_);
  separator_.clear();
}

WordText WordText::Builder::finish(const NoticeHandler& on_notice) && {
  names_.warn_of_renaming(on_notice);
  WordText text;
  if (!is_all_ascii_) text.tokenizer_.keep_character_table();
  text.words_ = std::move(words_).finish([&](std::span<const u32> runs, u32 run_count) {
    // A fortieth of the text buys sets for the few hundred words that make most of the work of `find`.
    text.record_sets_.emplace(runs, run_count, text_bytes_ / 40);
  });
  text.styles_ = std::move(styles_).finish();
  // A bit at the least, so that a file cannot claim more tokens than it has bytes for.
  PackedInts::Builder offsets(bits_for(offsets_.empty() ? 1 : std::ranges::max(offsets_) | 1));
  for (const u64 offset : offsets_) offsets.push_back(offset);
  text.offsets_ = std::move(offsets).finish();
  text.names_ = std::move(names_).finish();
  text.lines_ = lines_.finish();
  text.sources_ = std::move(sources_).finish(text.names_, text.lines_, true);
  text.kept_ = std::move(kept_).finish();
  text.text_bytes_ = text_bytes_;
  return text;
}

std::vector<WordRecord> WordText::records(std::span<const u64> numbers) const {
  // Each record is bounded by its own closing token and the one before; neighbours share them.
  std::vector<u64> ends;
  std::vector<u64> own_ends;
  ends.reserve(2 * numbers.size());
  own_ends.reserve(numbers.size());
  for (const u64 number : numbers) {
    if (ends.empty() || ends.back() != number) {
      if (ends.empty() || ends.back() + 1 != number) ends.push_back(std::max<u64>(number, 1) - 1);
      ends.push_back(number);
    }
    own_ends.push_back(ends.size() - 1);
  }
  if (record_sets_) {
    const SparseSet& all = record_sets_->ends();
    with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
      for (u64& end : ends) end = std::min(all.select<Isa>(end), size() - 1);
    });
  } else {
    words_.lists().apply_in_run(closing_word, ends);
  }

  std::vector<WordRecord> found(numbers.size());
  for (u64 i = 0; i < found.size(); ++i) {
    const u64 end = ends[own_ends[i]];
    found[i] = {numbers[i], {numbers[i] == 0 ? 0 : std::min(ends[own_ends[i] - 1] + 1, end), end}};
  }
  return found;
}

void WordText::number_records(std::span<u64> positions) const {
  if (record_sets_) {
    const SparseSet& ends = record_sets_->ends();
    with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
      for (u64& position : positions) position = ends.rank<Isa>(position);
    });
  } else {
    words_.lists().lower_bound(closing_word, positions);
  }
  for (u64& number : positions) number = std::min(number, record_count() - 1);
}

std::vector<WordRecord> WordText::records_at(std::span<const u64> positions) const {
  if (positions.empty()) return {};
  if (record_count() == 1) return std::vector(positions.size(), WordRecord{0, {0, size() - 1}});
  std::vector<u64> numbers(positions.begin(), positions.end());
  number_records(numbers);
  std::vector<WordRecord> found = records(numbers);
  // The bounds by the position change nothing unless the file is damaged.
  for (u64 i = 0; i < positions.size(); ++i) {
    Range& words = found[i].words;
    words = {std::min(words.begin, positions[i]), std::max(words.end, positions[i])};
  }
  return found;
}

void WordText::fields(Archive& archive) {
  archive.field("text_bytes", text_bytes_);
  archive.field("words", words_);
  archive.field("styles", styles_);
  archive.field("offsets", offsets_);
  archive.field("names", names_);
  archive.field("lines", lines_);
  archive.field("tokenizer", tokenizer_);
  archive.field("record_sets", record_sets_);
  if (archive.version() >= 3) {
    archive.field("sources", sources_);
    archive.field("kept", kept_);
  }
  archive.require(!sources_ || sources_->record_count() == record_count(),
                  "has the sources of other records");
  archive.require(!record_sets_ || record_sets_->ends().size() == record_count(),
                  "lacks an end for each record");
  archive.require(styles_.size() == size(), "lacks a style for each word");
  archive.require(offsets_.size() == ceil_div(size(), offset_step) && offsets_.width() > 0,
                  "has the wrong number of offsets");
  archive.require(record_count() <= size() && (record_count() == 0) == (size() == 0) &&
                      (size() > 0 || words_.dictionary().size() == 0),
                  "has the wrong number of records");
}

}  // namespace psidx::detail
