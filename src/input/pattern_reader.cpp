#include "psidx/input/pattern_reader.hpp"

#include <fmt/core.h>

#include <charconv>
#include <optional>
#include <utility>
#include <vector>

#include "input/characters.hpp"
#include "input/detection.hpp"
#include "input/encoding.hpp"
#include "input/limits.hpp"
#include "input/line_scanner.hpp"
#include "input/sequence_parser.hpp"
#include "input/text_stream.hpp"
#include "psidx/error.hpp"

namespace psidx {
namespace {

void append_unescaped(std::string_view typed, std::string& bytes) {
  constexpr std::string_view letters = "tnr\\";
  constexpr std::string_view meanings = "\t\n\r\\";
  for (auto at = typed.find('\\'); at != std::string_view::npos; at = typed.find('\\')) {
    bytes += typed.substr(0, at);
    const std::string_view escape = typed.substr(at, typed.substr(at).starts_with("\\x") ? 4 : 2);
    const char* const end = escape.data() + escape.size();
    unsigned char byte = 0;
    if (const auto letter = letters.find(escape.back());
        escape.size() == 2 && letter != std::string_view::npos) {
      bytes += meanings[letter];
    } else if (escape.size() == 4 && std::from_chars(end - 2, end, byte, 16).ptr == end) {
      bytes += static_cast<char>(byte);
    } else {
      throw ArgumentError(
          fmt::format(R"('{}' is no escape; the escapes are \t, \n, \r, \\ and \xNN)", escape));
    }
    typed.remove_prefix(at + escape.size());
  }
  bytes += typed;
}

}  // namespace

std::string unescape(std::string_view typed) {
  std::string bytes;
  append_unescaped(typed, bytes);
  return bytes;
}

class PatternReader::Impl {
 public:
  Impl(const std::string& path, PatternFileOptions options, NoticeHandler on_notice)
      : options_(std::move(options)), notices_(std::move(on_notice)) {
    detail::check_encoding(options_.encoding);
    auto stream = detail::ByteStream::open(path);
    name_ = stream.name();
    detail::decode_text(stream, options_.encoding, {}, notices_);
    if (options_.sequences) {
      open_for_sequences(std::move(stream));
    } else {
      open_for_text(std::move(stream));
    }
  }

  bool next() {
    bytes_.clear();
    labels_.clear();
    patterns_.clear();
    if (records_) read_record_batch(*records_);
    if (lines_) read_line_batch(*lines_);
    if (!std::exchange(has_begun_, true) && labels_.empty()) notices_.warn(name_, "holds no pattern");
    notices_.flush();
    return !labels_.empty();
  }

  std::span<const std::string_view> labels() const { return labels_; }
  std::span<const std::string_view> patterns() const { return patterns_.empty() ? labels_ : patterns_; }

 private:
  static constexpr std::size_t batch_bytes = std::size_t{1} << 20;

  void open_for_sequences(detail::ByteStream stream) {
    detail::refuse_wide_text(stream);
    const InputFormat format = detail::format_of_first_header(stream);
    if (format == InputFormat::text) {
      lines_.emplace(std::move(stream), detail::LineEnds::any, batch_bytes);
    } else {
      records_.emplace(std::move(stream), format, "", notices_);
    }
  }

  void open_for_text(detail::ByteStream stream) {
    if (detail::detect_format(stream) != InputFormat::text) {
      notices_.warn(stream.name(), "looks like sequences, but the index holds text: each line is a pattern");
    }
    detail::warn_unless_utf8(stream, notices_);
    const detail::LineEnds ends = detail::detect_line_ends(stream, notices_);
    lines_.emplace(std::move(stream), ends, batch_bytes);
  }

  void read_record_batch(detail::SequenceParser& records) {
    ends_.clear();
    while (bytes_.size() < batch_bytes && records.next_record()) {
      bytes_ += records.name();
      const std::size_t start = ends_.emplace_back(bytes_.size());
      if (records.read_symbols(bytes_, start + detail::max_pattern_bytes) ||
          bytes_.size() - start > detail::max_pattern_bytes) {
        throw InputError(fmt::format("{}: the pattern is longer than the limit of {} MiB", records.place(),
                                     detail::max_pattern_bytes >> 20));
      }
      if (ends_.emplace_back(bytes_.size()) == start) {
        throw InputError(records.place() + ": the record is empty, and a pattern cannot be");
      }
    }
    for (std::size_t i = 0, start = 0; i < ends_.size(); start = ends_[i++]) {
      (i % 2 == 0 ? labels_ : patterns_).emplace_back(&bytes_[start], ends_[i] - start);
    }
  }

  /// A batch is one block of the scanner's, so that lines need no copying.
  void read_line_batch(detail::LineScanner& lines) {
    const auto add_plain = [this](const char* start, const char* end) {
      labels_.emplace_back(start, end);
      if (options_.escapes) patterns_.emplace_back(start, end);
    };
    while (labels_.empty() || lines.has_line_at_hand()) {
      const auto line = lines.read_line(detail::max_pattern_bytes, "the pattern");
      if (!line) return;
      add_line(options_.sequences ? detail::trim(*line) : *line, lines);
      if (options_.sequences) {
        lines.take_plain_lines(detail::is_no_letter, add_plain);
      } else if (options_.escapes) {
        lines.take_plain_lines([](auto bytes) { return detail::is_line_end(bytes) || bytes == '\\'; },
                               add_plain);
      } else {
        lines.take_plain_lines(detail::is_line_end, add_plain);
      }
    }
  }

  void add_line(std::string_view line, const detail::LineScanner& lines) {
    if (line.empty()) return;
    labels_.push_back(line);
    if (options_.escapes) {
      add_unescaped(line, lines);
    } else if (options_.sequences && !warned_of_symbols_) {
      check_symbols(line, lines);
    }
  }

  void add_unescaped(std::string_view line, const detail::LineScanner& lines) {
    if (bytes_.empty()) bytes_.reserve(line.size() + lines.bytes_at_hand());  // So that it never moves.
    const std::size_t start = bytes_.size();
    try {
      append_unescaped(line, bytes_);
    } catch (const ArgumentError& error) {
      lines.fail(error.what());
    }
    patterns_.push_back(std::string_view(bytes_).substr(start));
  }

  /// A table or a title given as patterns would otherwise count 0 without a word.
  void check_symbols(std::string_view line, const detail::LineScanner& lines) {
    const std::size_t count = detail::count_sequence_symbols(line);
    if (count == line.size()) return;
    notices_.warn(
        lines.place(),
        fmt::format("{} is in no sequence; each whole line is one pattern, unless the file is FASTA or FASTQ",
                    detail::describe_byte(line[count])));
    warned_of_symbols_ = true;
  }

  PatternFileOptions options_;
  std::string name_;
  detail::Notices notices_;
  std::optional<detail::LineScanner> lines_;
  std::optional<detail::SequenceParser> records_;
  /// Records' names and patterns in turn, each up to its entry in `ends_`; or unescaped lines.
  std::string bytes_;
  std::vector<std::size_t> ends_;
  std::vector<std::string_view> labels_;
  /// Empty when the labels are the patterns.
  std::vector<std::string_view> patterns_;
  bool has_begun_ = false;
  bool warned_of_symbols_ = false;
};

PatternReader::PatternReader(const std::string& path, const PatternFileOptions& options,
                             NoticeHandler on_notice)
    : impl_(std::make_unique<Impl>(path, options, std::move(on_notice))) {}

PatternReader::PatternReader(PatternReader&&) noexcept = default;
PatternReader& PatternReader::operator=(PatternReader&&) noexcept = default;
PatternReader::~PatternReader() = default;

bool PatternReader::next() { return impl_->next(); }
std::span<const std::string_view> PatternReader::patterns() const { return impl_->patterns(); }
std::span<const std::string_view> PatternReader::labels() const { return impl_->labels(); }

}  // namespace psidx
