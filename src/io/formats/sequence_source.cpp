#include <fmt/format.h>

#include <utility>

#include "base/format_message.hpp"
#include "io/formats/flat_file_parser.hpp"
#include "io/formats/gaps.hpp"
#include "io/formats/record_source.hpp"
#include "io/formats/sequence_parser.hpp"
#include "io/formats/two_bit_parser.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/file_name.hpp"

namespace psidx::detail {
namespace {

/// Does what is the same for every format of sequences: names, prefixes and gaps. A `Parser` has
/// `next_record`, `header`, `place` and `read_symbols`, as SequenceParser does.
template <class Parser>
class SequenceSource final : public RecordSource {
 public:
  template <class... Arguments>
  SequenceSource(OpenedFile file, const ReadingRules& rules, Arguments&&... arguments)
      : format_(file.format),
        prefix_(rules.prefix_names ? file_stem(file.path) + '#' : ""),
        alphabet_(alphabet_named_by(file.path)),
        ungap_(rules.ungap),
        parser_(std::move(file.stream), std::forward<Arguments>(arguments)...) {}

  std::optional<RecordHead> next_record() override {
    if (!parser_.next_record()) return std::nullopt;
    has_more_ = true;
    if constexpr (requires { parser_.alphabet(); }) alphabet_ = parser_.alphabet();
    const std::string_view header = parser_.header();
    name_.assign(prefix_).append(sequence_name(header));
    if (prefix_.empty()) return RecordHead{name_, header, format_, {}, alphabet_};
    header_ = header;
    if (const std::string_view word = first_word(header); !word.empty())
      header_.insert(word.data() - header.data(), prefix_);
    return RecordHead{name_, header_, format_, {}, alphabet_};
  }

  std::string_view next_bytes() override {
    constexpr std::size_t piece_bytes = std::size_t{64} << 10;
    symbols_.clear();
    while (has_more_ && symbols_.empty()) {
      has_more_ = parser_.read_symbols(symbols_, piece_bytes);
      const bool is_read = format_ == InputFormat::fastq;
      if (ungap_ == false || !has_gaps(symbols_, is_read)) continue;
      if (!ungap_) fail_at_gaps(fmt::format("{}: the record {}", parser_.place(), name_));
      drop_gaps(symbols_, is_read);
    }
    return symbols_;
  }

 private:
  InputFormat format_;
  std::string prefix_;
  std::optional<Content> alphabet_;
  std::optional<bool> ungap_;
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
    return std::make_unique<SequenceSource<TwoBitParser>>(std::move(file), rules);
  if (format == InputFormat::genbank || format == InputFormat::embl)
    return std::make_unique<SequenceSource<FlatFileParser>>(std::move(file), rules, notices);
  return std::make_unique<SequenceSource<SequenceParser>>(
      std::move(file), rules, format, message("; mend the line, or give {}", option("format", "text")),
      notices);
}

}  // namespace psidx::detail
