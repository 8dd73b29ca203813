#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <concepts>
#include <utility>

#include "base/format_message.hpp"
#include "io/decoding/encoding.hpp"
#include "io/decoding/text_stream.hpp"
#include "io/formats/record_source.hpp"
#include "io/json/json_reader.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/limits.hpp"
#include "io/tables/table_header.hpp"
#include "io/tables/table_reader.hpp"

namespace psidx::detail {
namespace {

/// A table's rows, with the interface of JsonReader.
class ColumnReader {
 public:
  ColumnReader(ByteStream stream, const TableHeader& header, InputFormat format,
               const std::vector<std::string>& wanted, Notices& notices)
      : table_(std::move(stream), header.separator),
        header_(header),
        width_(named_width(header)),
        doubts_quotes_(format == InputFormat::tsv),
        notices_(&notices) {
    pass_header();
    for (const std::string& name : wanted) {
      const std::vector<std::size_t> found = header.columns_named(name);
      if (found.size() > 1)
        throw InputError(fmt::format("{}: the column \"{}\" appears twice", place(), name));
      columns_.push_back(found.empty() ? std::nullopt : std::optional(found.front()));
    }
  }

  bool next_row() {
    while (table_.next_row()) {
      if (header_.cells.size() == 1 || !std::ranges::equal(table_.cells(), header_.cells, {}, trim, trim)) {
        check_width();
        if (doubts_quotes_) check_quotes();
        return true;
      }
      notices_->note(place(), "a row that repeats the header is skipped");
    }
    return false;
  }

  bool append_text(std::size_t field, std::string& text) const {
    const std::optional<std::size_t> column = columns_[field];
    if (column) text += table_.cells()[*column];
    return column.has_value();
  }

  bool append_value(std::size_t field, std::string& text) const { return append_text(field, text); }

  std::optional<std::string> label(std::size_t field) const {
    const std::optional<std::size_t> column = columns_[field];
    return column ? std::optional(std::string(trim(table_.cells()[*column]))) : std::nullopt;
  }

  [[noreturn]] void fail(const Message& cause) const { table_.fail(cause); }

  [[nodiscard]] std::uint64_t row_number() const { return table_.line_number(); }
  [[nodiscard]] std::string place() const { return table_.place(); }

 private:
  void pass_header() {
    for (;;) {
      try {
        if (!table_.next_row() || table_.line_number() >= header_.line) return;
      } catch (const BadRow&) {  // NOLINT(bugprone-empty-catch): a title need not be a good row
      }
      notices_->note(place(), "a row above the header is skipped, as a title");
    }
  }

  /// A spreadsheet may pad its rows with empty cells.
  static std::size_t named_width(const TableHeader& header) {
    std::size_t width = header.cells.size();
    while (width > 0 && trim(header.cells[width - 1]).empty()) --width;
    return width;
  }

  void check_width() const {
    const std::span cells = table_.cells();
    const std::size_t width = header_.cells.size();
    if (cells.size() < width_) {
      fail(fmt::format("the row has {} of the header's {} cells; is it cut, or a line end not in quotes?",
                       cells.size(), width_));
    }
    if (cells.size() > width &&
        std::ranges::any_of(cells.subspan(width), [](auto cell) { return !trim(cell).empty(); })) {
      fail(fmt::format("the row has {} cells, but the header {}; a cell that holds {} needs quotes",
                       cells.size(), width,
                       table_.separator() == '\t' ? "a tab" : describe_byte(table_.separator())));
    }
  }

  void check_quotes() const {
    if (!table_.cell_that_holds_rows()) return;
    fail(
        message("a quote is closed only on a later line, though each line has the cells of a row; if they "
                "are one row, give {}",
                option("format", "csv")));
  }

  TableReader table_;
  TableHeader header_;
  std::size_t width_;
  bool doubts_quotes_;
  Notices* notices_;
  std::vector<std::optional<std::size_t>> columns_;
};

/// A record for each row that has a value in one of the fields, at least.
template <class Rows>
class DataSetSource final : public RecordSource {
 public:
  template <class... Arguments>
  DataSetSource(OpenedFile file, const ReadingRules& rules, FieldUse& use, Notices& notices,
                const Arguments&... arguments)
      : path_(std::move(file.path)),
        format_(file.format),
        rules_(&rules),
        use_(&use),
        notices_(&notices),
        rows_(std::move(file.stream), arguments..., rules.wanted, notices) {}

  std::optional<RecordHead> next_record() override {
    if (!rows_.next_row()) return std::nullopt;
    use_->has_row = true;
    join_fields();
    name_ = rules_->id_field ? id() : fmt::format("{}:{}", path_, rows_.row_number());
    unread_ = text_;
    keep_values();
    return RecordHead{name_, {}, format_, {}, {}, rules_->keep, kept_};
  }

  std::string_view next_bytes() override { return std::exchange(unread_, {}); }

 private:
  /// Only JSON comes to this, since a table's header has a field and the id, and its rows every column.
  void fail_for_lack_of(std::size_t field, const Message& remedy) {
    if constexpr (std::same_as<Rows, JsonReader>) rows_.fail_for_lack_of(field, remedy);
  }

  void join_fields() {
    text_.clear();
    lacking_.clear();
    for (std::size_t field = 0; field < rules_->fields.size(); ++field) {
      const bool follows_another = lacking_.size() < field;
      if (follows_another) text_ += '\n';
      if (rows_.append_text(field, text_)) {
        use_->is_found[field] = true;
        continue;
      }
      if (follows_another) text_.pop_back();
      lacking_.push_back(field);
    }
    if (lacking_.size() == rules_->fields.size())
      fail_for_lack_of(
          0, message("name the one to index with {}, or give {}", option("field"), option("format", "text")));
    for (const std::size_t field : lacking_) {
      notices_->note(rows_.place(),
                     fmt::format("\"{}\" is missing or null, so the other fields are indexed alone",
                                 rules_->fields[field]));
    }
  }

  void keep_values() {
    kept_.resize(rules_->keep.size());
    std::size_t field = rules_->wanted.size() - kept_.size();
    for (std::string& value : kept_) {
      value.clear();
      if (rows_.append_value(field, value)) use_->is_found[field] = true;
      if (value.size() > max_kept_bytes) {
        rows_.fail(message("\"{}\" is longer than the {} MiB that {} can store", rules_->wanted[field],
                           max_kept_bytes >> 20, option("keep")));
      }
      ++field;
    }
  }

  std::string id() {
    const std::size_t field = rules_->fields.size();
    std::optional<std::string> label = rows_.label(field);
    if (!label) fail_for_lack_of(field, message("name another with {}", option("id_field")));
    use_->is_found[field] = true;
    if (!label || label->empty())
      rows_.fail(fmt::format("\"{}\" is empty, and a record needs a name", rules_->wanted[field]));
    return std::move(*label);
  }

  std::string path_;
  InputFormat format_;
  const ReadingRules* rules_;
  FieldUse* use_;
  Notices* notices_;
  Rows rows_;
  std::string name_;
  std::string text_;
  std::vector<std::string> kept_;
  std::string_view unread_;
  std::vector<std::size_t> lacking_;
};

[[noreturn]] void fail_for_lack_of_column(const ByteStream& stream, const std::vector<std::string>& names,
                                          std::string_view column, const Message& naming_option) {
  constexpr std::size_t shown_bytes = 200;
  std::string listed = fmt::format("\"{}\"", fmt::join(names, "\", \""));
  if (listed.size() > shown_bytes) listed = listed.substr(0, shown_bytes) + "...";
  throw InputError(message("{}: no column \"{}\" in the header, only {}; name one with {}", stream.name(),
                           column, listed, naming_option));
}

/// Nothing, for a file with no row at all.
std::optional<TableHeader> require_header(OpenedFile& file, const ReadingRules& rules) {
  auto header = find_table_header(file.stream, rules.fields, file.format);
  if (!header) {
    if (holds_only_white_space(file.stream)) return std::nullopt;
    const auto rows =
        sample_rows(file.stream, file.format == InputFormat::tsv ? '\t' : detect_separator(file.stream));
    const auto widest =
        std::ranges::max_element(rows, {}, [](const SampledRow& row) { return row.cells.size(); });
    fail_for_lack_of_column(file.stream, rows.empty() ? std::vector<std::string>() : widest->cells,
                            rules.fields.front(), option("field"));
  }
  if (rules.id_field && header->columns_named(*rules.id_field).empty())
    fail_for_lack_of_column(file.stream, header->cells, *rules.id_field, option("id_field"));
  return header;
}

}  // namespace

std::unique_ptr<RecordSource> data_set_source(OpenedFile file, const ReadingRules& rules, FieldUse& use,
                                              Notices& notices) {
  use.has_data_set = true;
  if (file.format == InputFormat::jsonl)
    return std::make_unique<DataSetSource<JsonReader>>(std::move(file), rules, use, notices);
  check_utf8(file.stream, notices);
  const TableHeader header = require_header(file, rules).value_or(TableHeader());
  const InputFormat format = file.format;
  return std::make_unique<DataSetSource<ColumnReader>>(std::move(file), rules, use, notices, header, format);
}

}  // namespace psidx::detail
