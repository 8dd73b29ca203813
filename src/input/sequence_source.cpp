#include <utility>

#include "input/characters.hpp"
#include "input/file_name.hpp"
#include "input/flat_file_parser.hpp"
#include "input/record_source.hpp"
#include "input/sequence_parser.hpp"
#include "input/text_stream.hpp"
#include "input/two_bit_parser.hpp"

namespace psidx::detail {
namespace {

constexpr auto is_gap = [](auto bytes) { return bytes == '-' || bytes == '.' || bytes == '~'; };

/// Does what is the same for every format of sequences: names, prefixes and gaps. A `Parser` has
/// `next_record`, `header` and `read_symbols`, as SequenceParser does.
template <class Parser>
class SequenceSource final : public RecordSource {
 public:
  template <class... Arguments>
  SequenceSource(OpenedFile file, const ReadingRules& rules, Notices& notices, Arguments&&... arguments)
      : file_name_(file.stream.name()),
        format_(file.format),
        prefix_(rules.prefix_names ? file_stem(file.path) + '#' : ""),
        drops_gaps_(rules.ungap),
        // In a read, a dot is a base that was not called.
        watches_gaps_(!rules.ungap && file.format != InputFormat::fastq),
        notices_(&notices),
        parser_(std::move(file.stream), std::forward<Arguments>(arguments)...) {}

  std::optional<RecordHead> next_record() override {
    if (!parser_.next_record()) return std::nullopt;
    has_more_ = true;
    const std::string_view header = parser_.header();
    if (prefix_.empty()) return RecordHead{sequence_name(header), header, format_};
    name_.assign(prefix_).append(sequence_name(header));
    header_ = header;
    if (const std::string_view word = first_word(header); !word.empty())
      header_.insert(word.data() - header.data(), prefix_);
    return RecordHead{name_, header_, format_};
  }

  std::string_view next_bytes() override {
    constexpr std::size_t piece_bytes = std::size_t{64} << 10;
    symbols_.clear();
    while (has_more_ && symbols_.empty()) {
      has_more_ = parser_.read_symbols(symbols_, piece_bytes);
      if (drops_gaps_) std::erase_if(symbols_, is_gap);
    }
    if (watches_gaps_ && count_before(symbols_, is_gap) < symbols_.size()) {
      watches_gaps_ = false;
      notices_->warn(file_name_,
                     "holds gaps, as an alignment does, and a match cannot skip one; --ungap drops them");
    }
    return symbols_;
  }

 private:
  std::string file_name_;
  InputFormat format_;
  std::string prefix_;
  bool drops_gaps_;
  bool watches_gaps_;
  Notices* notices_;
  Parser parser_;
  std::string name_;
  std::string header_;
  std::string symbols_;
  bool has_more_ = false;
};

}  // namespace

std::unique_ptr<RecordSource> sequence_source(OpenedFile file, const ReadingRules& rules, Notices& notices) {
  const InputFormat format = file.format;
  if (format == InputFormat::two_bit)
    return std::make_unique<SequenceSource<TwoBitParser>>(std::move(file), rules, notices);
  refuse_wide_text(file.stream);
  if (format == InputFormat::genbank || format == InputFormat::embl)
    return std::make_unique<SequenceSource<FlatFileParser>>(std::move(file), rules, notices, notices);
  return std::make_unique<SequenceSource<SequenceParser>>(std::move(file), rules, notices, format,
                                                          "; mend the line, or give --format text", notices);
}

}  // namespace psidx::detail
