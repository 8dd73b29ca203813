#include "psidx/input/pattern_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "input/characters.hpp"
#include "input/detection.hpp"
#include "input/encoding.hpp"
#include "input/file_name.hpp"
#include "input/pattern_lists.hpp"
#include "input/pattern_rows.hpp"
#include "input/text_stream.hpp"
#include "psidx/error.hpp"

namespace psidx {
namespace detail {
namespace {

void check_pattern_options(const PatternFileOptions& options) {
  check_encoding(options.encoding);
  if (!options.columns.empty() && !options.fields.empty()) {
    throw ArgumentError("--column is for a table, and --field for JSON Lines: give one or the other");
  }
  const std::size_t named = options.columns.size() + options.fields.size();
  if (options.pairs && named != 0 && named != 2) {
    throw ArgumentError("give --column or --field twice: for the forward primer, and for the reverse");
  }
}

NoticeHandler failing_at_warnings(NoticeHandler on_notice) {
  return [on_notice = std::move(on_notice)](Severity severity, std::string_view message) {
    if (severity == Severity::warning) throw InputError(std::string(message));
    if (on_notice) on_notice(severity, message);
  };
}

/// Workbooks are zip archives, or in Excel's old format compound files.
void refuse_workbook(ByteStream& stream) {
  constexpr std::size_t sample_bytes = 4096;
  const std::string_view start = stream.peek(sample_bytes).substr(0, sample_bytes);
  const auto holds = [&](std::string_view name) { return start.find(name) != std::string_view::npos; };
  const std::string extension = extension_of(stream.name());
  const bool is_named_so = extension.starts_with("xls") || extension == "ods" || extension == "numbers";
  if (start.starts_with("\xd0\xcf\x11\xe0") ||
      (start.starts_with("PK\3\4") && (is_named_so || holds("xl/") || holds("opendocument.spreadsheet")))) {
    throw InputError(stream.name() +
                     ": this is a spreadsheet's workbook; save its sheet as CSV (File, Save As, CSV UTF-8), "
                     "and give that");
  }
}

void warn_of_raw_lines(ByteStream& stream, Notices& notices) {
  const std::string extension = extension_of(stream.name());
  if (extension == "jsonl" || extension == "ndjson" || extension == "json") {
    notices.warn(stream.name(),
                 "is named like JSON Lines, but each whole line is a pattern; --field NAME searches a field");
  } else if (extension == "csv" || extension == "tsv" || extension == "tab") {
    notices.warn(stream.name(),
                 "is named like a table, but each whole line is a pattern; --column NAME searches a column");
  } else if (detect_format(stream) != InputFormat::text) {
    notices.warn(stream.name(), "looks like sequences, but the index holds text: each line is a pattern");
  }
}

/// Chooses among the forms of a file of patterns.
std::unique_ptr<PatternSource> open_patterns(ByteStream stream, const PatternFileOptions& options,
                                             SeenLabels& seen, Notices& notices) {
  refuse_workbook(stream);
  decode_text(stream, options.encoding, {}, notices);
  const bool is_told = !options.columns.empty() || !options.fields.empty();
  if (options.sequences || is_told) refuse_wide_text(stream);
  const bool is_json = (options.sequences || is_told) && starts_as_json(stream);
  if (!options.fields.empty()) {
    if (!is_json && !trim(stream.peek(64)).empty()) {
      throw InputError(stream.name() +
                       ": is not JSON Lines, which --field is for; for a table, give --column");
    }
    return std::make_unique<PatternFields>(std::move(stream), options, notices);
  }
  if (is_json)
    throw InputError(stream.name() + ": is JSON; name the field that holds the patterns with --field");

  const InputFormat format =
      options.sequences && !is_told ? format_of_first_header(stream) : InputFormat::text;
  if (is_told || options.pairs || (options.sequences && format == InputFormat::text)) {
    if (auto layout = find_table_layout(stream, options, notices)) {
      watch_utf8(stream, notices);
      return std::make_unique<PatternTable>(std::move(stream), std::move(*layout), options, notices);
    }
  }
  if (!options.label.empty()) throw InputError(stream.name() + ": --label needs --column or --field here");
  if (format != InputFormat::text)
    return std::make_unique<PatternRecords>(std::move(stream), format, options, seen, notices);
  if (options.sequences) return std::make_unique<PatternLines>(std::move(stream), LineEnds::any, options);
  warn_of_raw_lines(stream, notices);
  warn_unless_utf8(stream, notices);
  const LineEnds ends = detect_line_ends(stream, notices);
  return std::make_unique<PatternLines>(std::move(stream), ends, options);
}

}  // namespace
}  // namespace detail

std::string unescape(std::string_view typed) {
  std::string bytes;
  detail::append_unescaped(typed, bytes);
  return bytes;
}

class PatternReader::Impl {
 public:
  Impl(std::vector<std::string> paths, PatternFileOptions options, NoticeHandler on_notice)
      : paths_(std::move(paths)),
        options_(std::move(options)),
        notices_(options_.strict ? detail::failing_at_warnings(std::move(on_notice)) : std::move(on_notice)) {
    detail::check_pattern_options(options_);
    open_next();
  }

  bool next() {
    batch_.clear();
    while (source_) {
      source_->read(batch_);
      const bool is_first = std::exchange(is_at_start_, false);
      if (!batch_.labels.empty()) break;
      if (is_first) notices_.warn(name_, "holds no pattern");
      notices_.flush();
      open_next();
    }
    notices_.flush();
    return !batch_.labels.empty();
  }

  [[nodiscard]] const detail::PatternBatch& batch() const { return batch_; }

 private:
  void open_next() {
    source_.reset();
    if (opened_ == paths_.size()) return;
    auto stream = detail::ByteStream::open(paths_[opened_++]);
    name_ = stream.name();
    is_at_start_ = true;
    source_ = detail::open_patterns(std::move(stream), options_, seen_labels_, notices_);
  }

  std::vector<std::string> paths_;
  PatternFileOptions options_;
  detail::Notices notices_;
  detail::SeenLabels seen_labels_;
  std::size_t opened_ = 0;
  std::string name_;
  bool is_at_start_ = true;
  std::unique_ptr<detail::PatternSource> source_;
  detail::PatternBatch batch_;
};

PatternReader::PatternReader(const std::string& path, const PatternFileOptions& options,
                             NoticeHandler on_notice)
    : PatternReader(of_files({path}, options, std::move(on_notice))) {}

PatternReader PatternReader::of_files(std::vector<std::string> paths, const PatternFileOptions& options,
                                      NoticeHandler on_notice) {
  return PatternReader(std::make_unique<Impl>(std::move(paths), options, std::move(on_notice)));
}

PatternReader::PatternReader(std::unique_ptr<Impl> impl) : impl_(std::move(impl)) {}
PatternReader::PatternReader(PatternReader&&) noexcept = default;
PatternReader& PatternReader::operator=(PatternReader&&) noexcept = default;
PatternReader::~PatternReader() = default;

bool PatternReader::next() { return impl_->next(); }
std::span<const std::string_view> PatternReader::labels() const { return impl_->batch().labels; }
std::span<const std::string_view> PatternReader::qualities() const { return impl_->batch().qualities; }
bool PatternReader::has_reads() const { return impl_->batch().has_reads; }

std::span<const std::string_view> PatternReader::patterns() const {
  return impl_->batch().patterns.empty() ? labels() : impl_->batch().patterns;
}

}  // namespace psidx
