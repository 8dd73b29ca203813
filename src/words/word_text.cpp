#include "words/word_text.hpp"

#include "words/style.hpp"

namespace psidx::detail {

void WordText::Builder::begin_record(const RecordHead& head) {
  lines_.set(names_.size(), holds_lines(head.format));
  names_.add(head.name);
  offset_ = 0;
}

void WordText::Builder::append(std::string_view bytes) {
  text_bytes_ += bytes.size();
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
    const Token token = take_token(rest);
    separator_ += token.separator;
    if (!token.word.empty()) add_token(token.word);
  }
  unsettled_.clear();
}

void WordText::Builder::add_token(std::string_view word) {
  if (words_.size() % offset_step == 0) offsets_.push_back(offset_);
  offset_ += separator_.size() + word.size();
  fold_case(word, folded_);
  make_style({separator_, word}, folded_, style_);
  words_.push_back(folded_);
  styles_.push_back(style_);
  separator_.clear();
}

WordText WordText::Builder::finish(const NoticeHandler& on_notice) && {
  names_.warn_of_renaming(on_notice);
  WordText text;
  text.words_ = std::move(words_).finish();
  text.styles_ = std::move(styles_).finish();
  // A bit at the least, so that a file cannot claim more tokens than it has bytes for.
  PackedInts::Builder offsets(bits_for(offsets_.empty() ? 1 : std::ranges::max(offsets_) | 1));
  for (const u64 offset : offsets_) offsets.push_back(offset);
  text.offsets_ = std::move(offsets).finish();
  text.names_ = std::move(names_).finish();
  text.lines_ = lines_.finish();
  text.text_bytes_ = text_bytes_;
  return text;
}

std::vector<WordText::Record> WordText::records(Range numbers) const {
  // Their closing tokens, after that of the record before.
  std::vector<u64> ends(numbers.size() + 1);
  for (u64 i = 0; i < ends.size(); ++i) ends[i] = std::max<u64>(numbers.begin + i, 1) - 1;
  words_.lists().apply_in_run(closing_word, ends);
  std::vector<Record> found(numbers.size());
  for (u64 i = 0; i < found.size(); ++i) {
    const u64 number = numbers.begin + i;
    found[i] = {number, {number == 0 ? 0 : std::min(ends[i] + 1, ends[i + 1]), ends[i + 1]}};
  }
  return found;
}

std::vector<WordText::Record> WordText::records_at(std::span<const u64> positions) const {
  if (positions.empty()) return {};
  if (record_count() == 1) return std::vector(positions.size(), Record{0, {0, size() - 1}});
  std::vector<u64> numbers(positions.begin(), positions.end());
  words_.lists().lower_bound(closing_word, numbers);

  // Each record is bounded by its own closing token and the one before; neighbours share them.
  std::vector<u64> ends;
  std::vector<u64> own_ends;
  for (u64& number : numbers) {
    number = std::min(number, record_count() - 1);
    if (ends.empty() || ends.back() != number) {
      if (ends.empty() || ends.back() + 1 != number) ends.push_back(std::max<u64>(number, 1) - 1);
      ends.push_back(number);
    }
    own_ends.push_back(ends.size() - 1);
  }
  words_.lists().apply_in_run(closing_word, ends);

  // The bounds by the position change nothing unless the file is damaged.
  std::vector<Record> records(positions.size());
  for (u64 i = 0; i < positions.size(); ++i) {
    const u64 begin = numbers[i] == 0 ? 0 : ends[own_ends[i] - 1] + 1;
    records[i] = {numbers[i], {std::min(begin, positions[i]), std::max(ends[own_ends[i]], positions[i])}};
  }
  return records;
}

void WordText::fields(Archive& archive) {
  archive.field("text_bytes", text_bytes_);
  archive.field("words", words_);
  archive.field("styles", styles_);
  archive.field("offsets", offsets_);
  archive.field("names", names_);
  archive.field("lines", lines_);
  archive.require(styles_.size() == size(), "lacks a style for each word");
  archive.require(offsets_.size() == ceil_div(size(), offset_step) && offsets_.width() > 0,
                  "has the wrong number of offsets");
  archive.require(record_count() <= size() && (record_count() == 0) == (size() == 0) &&
                      (size() > 0 || words_.dictionary().size() == 0),
                  "has the wrong number of records");
}

}  // namespace psidx::detail
