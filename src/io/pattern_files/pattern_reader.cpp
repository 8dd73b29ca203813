#include "psidx/input/pattern_reader.hpp"

#include <algorithm>
#include <filesystem>
#include <system_error>
#include <utility>

#include "base/format_message.hpp"
#include "io/decoding/encoding.hpp"
#include "io/decoding/format_detection.hpp"
#include "io/decoding/text_stream.hpp"
#include "io/formats/record_sink.hpp"
#include "io/pattern_files/pattern_lists.hpp"
#include "io/pattern_files/pattern_pairs.hpp"
#include "io/pattern_files/pattern_rows.hpp"
#include "io/pattern_files/pattern_text.hpp"
#include "io/pattern_tables/pattern_cells.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/file_name.hpp"
#include "psidx/error.hpp"

namespace psidx {
namespace detail {
namespace {

void check_pattern_options(const PatternFileOptions& options) {
  check_encoding(options.encoding);
  if (!options.columns.empty() && !options.fields.empty()) {
    throw ArgumentError(message("{} is for a table, and {} for JSON Lines: give one or the other",
                                option("column"), option("field")));
  }
  const std::size_t named = options.columns.size() + options.fields.size();
  if (options.lines && (named > 0 || !options.label.empty())) {
    throw ArgumentError(message("{} takes whole lines, and so no {}, {} or {}", option("lines", true),
                                option("column"), option("field"), option("label")));
  }
  if (options.pairs && named > 2) {
    throw ArgumentError(message("give {} or {} twice: for the forward primer, and for the reverse",
                                option("column"), option("field")));
  }
}

NoticeHandler failing_at_warnings(NoticeHandler on_notice) {
  return [on_notice = std::move(on_notice)](Severity severity, const Message& notice) {
    if (severity == Severity::warning) throw InputError(notice);
    if (on_notice) on_notice(severity, notice);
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

std::unique_ptr<PatternSource> open_list_of_text(ByteStream stream, PatternReading& reading) {
  if (!reading.options.lines) refuse_structured_text(stream);
  check_utf8(stream, reading.notices);
  const LineEnds ends = detect_line_ends(stream, reading.notices);
  return std::make_unique<PatternLines>(std::move(stream), ends, ListLayout(), reading);
}

/// A filter of reads may well let none through. Only a name, or a pipe's lack of any byte, tells of that.
bool may_hold_no_reads(const std::string& path, ByteStream& stream) {
  std::error_code unknown;
  return holds_sequences(format_named_by(path)) ||
         ((path == "-" || std::filesystem::is_fifo(path, unknown)) && stream.peek().empty());
}

/// Chooses among the forms of a file of patterns.
std::unique_ptr<PatternSource> open_patterns(ByteStream stream, PatternReading& reading) {
  const PatternFileOptions& options = reading.options;
  refuse_workbook(stream);
  decode_text(stream, options.encoding, {}, reading.notices);
  refuse_wide_text(stream);
  const std::string name = stream.name();
  // A source that gives one pattern a row has its primers paired by their names.
  const auto paired = [&](std::unique_ptr<PatternSource> source, std::size_t patterns_a_row = 1) {
    if (options.pairs && patterns_a_row == 1)
      source = std::make_unique<PairedPrimers>(std::move(source), name, reading);
    return source;
  };

  if (!options.fields.empty()) {
    if (!starts_as_json(stream) && !trim(stream.peek(64)).empty())
      throw InputError(name + message(": is not JSON Lines, which {} is for; for a table, give {}",
                                      option("field"), option("column")));
    return paired(std::make_unique<PatternFields>(std::move(stream), reading), options.fields.size());
  }
  const bool is_told = !options.columns.empty();
  InputFormat format = InputFormat::text;
  if (is_told || (options.sequences && !options.lines)) {
    if (starts_as_json(stream))
      throw InputError(name +
                       message(": is JSON; name the field that holds the patterns with {}", option("field")));
    if (!is_told) format = format_of_first_header(stream);
    if (auto layout = format == InputFormat::text ? find_table_layout(stream, options, reading.notices)
                                                  : std::nullopt) {
      check_utf8(stream, reading.notices);
      const std::size_t columns = layout->columns.size();
      return paired(std::make_unique<PatternTable>(std::move(stream), std::move(*layout), reading), columns);
    }
  }
  if (!options.label.empty())
    throw InputError(name +
                     message(": {} needs {} or {} here", option("label"), option("column"), option("field")));
  if (!options.sequences) return open_list_of_text(std::move(stream), reading);
  if (format != InputFormat::text)
    return paired(std::make_unique<PatternRecords>(std::move(stream), format, reading));
  const ListLayout layout = options.lines ? ListLayout() : find_list_layout(stream, reading);
  if (layout.has_names_above)
    return paired(std::make_unique<PatternsUnderNames>(std::move(stream), layout, content_of(options)));
  return paired(std::make_unique<PatternLines>(std::move(stream), LineEnds::any, layout, reading));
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
  Impl(std::vector<std::string> paths, const PatternFileOptions& options, NoticeHandler on_notice)
      : paths_(std::move(paths)),
        reading_(options,
                 options.strict ? detail::failing_at_warnings(std::move(on_notice)) : std::move(on_notice)) {
    detail::check_pattern_options(options);
    open_next();
  }

  bool next() {
    batch_.clear();
    while (source_) {
      source_->read(batch_);
      const bool is_first = std::exchange(is_at_start_, false);
      lacks_patterns_ = lacks_patterns_ && batch_.labels.empty();
      if (!batch_.labels.empty()) break;
      const bool is_in_vain = lacks_patterns_ && opened_ == paths_.size();
      if (is_first && !is_in_vain) reading_.notices.warn(name_, "holds no pattern");
      reading_.end_file(name_);
      reading_.notices.flush();
      if (is_in_vain) throw InputError(name_ + ": holds no pattern");
      batch_.clear();
      open_next();
    }
    reading_.notices.flush();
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
    if (reading_.options.sequences && detail::may_hold_no_reads(paths_[opened_ - 1], stream))
      lacks_patterns_ = false;
    source_ = detail::open_patterns(std::move(stream), reading_);
  }

  std::vector<std::string> paths_;
  detail::PatternReading reading_;
  std::size_t opened_ = 0;
  std::string name_;
  bool is_at_start_ = true;
  /// No file so far has given a pattern, or had a reason not to.
  bool lacks_patterns_ = true;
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
