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
    detail::decode_text(stream, options_.encoding, {}, notices_);
    if (options_.sequences) {
      open_for_sequences(std::move(stream));
    } else {
      open_for_text(std::move(stream));
    }
  }

  bool next() {
    constexpr std::size_t batch_bytes = std::size_t{1} << 20;
    constexpr std::size_t batch_patterns = std::size_t{1} << 15;
    bytes_.clear();
    entries_.clear();
    while (bytes_.size() < batch_bytes && entries_.size() < batch_patterns) {
      if (!(records_ ? add_record(*records_) : lines_ && add_line(*lines_))) break;
    }
    make_views();
    notices_.flush();
    return !entries_.empty();
  }

  std::span<const std::string_view> labels() const { return labels_; }
  std::span<const std::string_view> patterns() const { return patterns_; }

 private:
  /// Offsets in `bytes_`, which moves as it grows. The label starts where the entry before ends. If nothing
  /// follows the label, it is the pattern too.
  struct Entry {
    std::size_t label_end;
    std::size_t end;
  };

  void open_for_sequences(detail::ByteStream stream) {
    detail::refuse_wide_text(stream);
    const InputFormat format = detail::format_of_first_header(stream);
    if (format == InputFormat::text) {
      lines_.emplace(std::move(stream), detail::LineEnds::any);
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
    lines_.emplace(std::move(stream), ends);
  }

  bool add_record(detail::SequenceParser& records) {
    if (!records.next_record()) return false;
    bytes_ += records.name();
    const std::size_t label_end = bytes_.size();
    const std::size_t limit = label_end + detail::max_pattern_bytes;
    if (records.read_symbols(bytes_, limit) || bytes_.size() > limit) {
      throw InputError(fmt::format("{}: the pattern is longer than the limit of {} MiB", records.place(),
                                   detail::max_pattern_bytes >> 20));
    }
    if (bytes_.size() == label_end)
      throw InputError(records.place() + ": the record is empty, and a pattern cannot be");
    entries_.push_back({label_end, bytes_.size()});
    return true;
  }

  bool add_line(detail::LineScanner& lines) {
    const auto whole = lines.read_line(detail::max_pattern_bytes, "the pattern");
    if (!whole) return false;
    const std::string_view line = options_.sequences ? detail::trim(*whole) : *whole;
    if (line.empty()) return true;
    bytes_ += line;
    const std::size_t label_end = bytes_.size();
    if (options_.escapes) {
      try {
        append_unescaped(line, bytes_);
      } catch (const ArgumentError& error) {
        lines.fail(error.what());
      }
    } else if (options_.sequences && !warned_of_symbols_) {
      check_symbols(line, lines);
    }
    entries_.push_back({label_end, bytes_.size()});
    return true;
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

  void make_views() {
    labels_.resize(entries_.size());
    patterns_.resize(entries_.size());
    std::size_t start = 0;
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      const auto [label_end, end] = entries_[i];
      labels_[i] = {&bytes_[start], label_end - start};
      patterns_[i] = end == label_end ? labels_[i] : std::string_view(&bytes_[label_end], end - label_end);
      start = end;
    }
  }

  PatternFileOptions options_;
  detail::Notices notices_;
  std::optional<detail::LineScanner> lines_;
  std::optional<detail::SequenceParser> records_;
  std::string bytes_;
  std::vector<Entry> entries_;
  std::vector<std::string_view> labels_;
  std::vector<std::string_view> patterns_;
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
