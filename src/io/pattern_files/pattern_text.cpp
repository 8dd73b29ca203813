#include "io/pattern_files/pattern_text.hpp"

#include <algorithm>
#include <span>
#include <vector>

#include "base/format_message.hpp"
#include "base/unicode.hpp"
#include "io/decoding/format_detection.hpp"
#include "io/json/json_rows.hpp"
#include "io/pattern_tables/table_headings.hpp"
#include "io/patterns/notation.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/file_name.hpp"
#include "io/tables/table_header.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

bool starts_as_array_of_strings(ByteStream& stream) {
  const std::string_view start = trim_start(stream.peek(64));
  return start.starts_with('[') && trim_start(start.substr(1)).starts_with('"');
}

/// FASTA of any text: a name right after the '>', over a line that is no header. A quotation has a space
/// there.
bool starts_as_named_entry(ByteStream& stream) {
  static const Notation entry(R"( *>[\pL\d][^\r\n]*[\r\n]+[^>\r\n])");
  constexpr std::size_t sample_bytes = 4096;
  return static_cast<bool>(entry.starts(stream.peek(sample_bytes).substr(0, sample_bytes)));
}

/// As a table's first column has them: no code, and no indentation.
bool is_plain_key(std::string_view cell) {
  return !trim(cell).empty() && !is_space(cell.front()) && std::ranges::all_of(cell, [](char byte) {
    return is_letter(byte) || is_digit(byte) || !is_ascii(byte) ||
           std::string_view(" _-.#/:").find(byte) != std::string_view::npos;
  });
}

/// Prose has a space after its commas, and 1,000 is one number.
bool is_cut_by_machine(const SampledRow& row, char separator) {
  const auto is_group_of_digits = [](const std::string& cell) { return std::ranges::all_of(cell, is_digit); };
  if (row.filled_cells() < 2 || !is_plain_key(row.cells.front())) return false;
  return separator == '\t' ||
         (!row.cells[1].starts_with(' ') && !std::ranges::all_of(row.cells, is_group_of_digits));
}

bool has_rows_of_table(std::span<const SampledRow> rows, char separator) {
  for (std::size_t i = 0; i + 1 < rows.size(); ++i) {
    const SampledRow& row = rows[i];
    if (row.filled_cells() < 2) continue;
    const auto below = rows.subspan(i + 1);
    const auto alike =
        std::ranges::count(below, row.cells.size(), [](auto& other) { return other.cells.size(); });
    const auto usual =
        std::ranges::count_if(row.cells, [](auto& cell) { return parse_heading(cell).is_usual; });
    const bool is_over_rows = below.front().cells.size() > 1 && is_under_titles(rows.first(i), row);
    if (is_over_rows && (usual >= 2 || (usual == 1 && is_cut_by_machine(row, separator)))) return true;
    if (i == 0 && 10 * alike >= 9 * std::ssize(below) && is_cut_by_machine(row, separator)) return true;
  }
  return false;
}

/// A file that is named as a table is read as a list only where that gives the same patterns.
bool is_more_than_column(ByteStream& stream, std::span<const SampledRow> rows) {
  if (rows.empty()) return false;
  const std::string_view start = stream.peek().substr(0, table_sample_bytes);
  return start.starts_with('"') || start.find("\n\"") != std::string_view::npos ||
         parse_heading(rows.front().cells.front()).is_usual ||
         std::ranges::any_of(rows, [](const SampledRow& row) { return row.cells.size() > 1; });
}

/// Whether the lines are quoted as the cells of a lone column are: from the first on, under a heading, or for
/// the sake of a comma or a quote.
bool is_quoted_column(ByteStream& stream) {
  static const Notation cells(R"((?:(?:"(?:[^"]|["\\]")*"|[^",\r\n]*)(?:[\r\n]|$))*)");
  static const Notation needs_quotes(R"([\r\n]"[^"]*(?:,|""))");
  std::string_view sample = stream.peek(table_sample_bytes).substr(0, table_sample_bytes);
  if (sample.size() == table_sample_bytes) sample = sample.substr(0, sample.find_last_of("\r\n"));
  if (sample.find('"') == std::string_view::npos || !cells.spans(sample)) return false;
  return sample.starts_with('"') || needs_quotes.within(sample) ||
         parse_heading(sample.substr(0, sample.find_first_of("\r\n"))).is_usual;
}

bool is_table_of_text(ByteStream& stream, std::string_view extension) {
  const bool is_named_so = extension == "csv" || extension == "tsv" || extension == "tab";
  // A bar is more often part of a pattern than a separator.
  return std::ranges::any_of(std::string_view("\t;,"), [&](char separator) {
    if (!is_named_so && stream.peek(table_sample_bytes).substr(0, table_sample_bytes).find(separator) ==
                            std::string_view::npos)
      return false;
    const std::vector<SampledRow> rows = sample_rows(stream, separator);
    return is_named_so ? is_more_than_column(stream, rows) : has_rows_of_table(rows, separator);
  });
}

}  // namespace

void refuse_structured_text(ByteStream& stream) {
  const auto refuse = [&](const Message& what) {
    throw InputError(message("{}: {}, or give {} to search for each line as it is", stream.name(), what,
                             option("lines", true)));
  };
  const std::string extension = extension_of(stream.name());
  if (extension == "json" || extension == "jsonl" || extension == "ndjson" || starts_as_json(stream) ||
      starts_as_array_of_strings(stream)) {
    refuse(message("is JSON; name the field that holds the patterns with {}", option("field")));
  }
  if (detect_format(stream) != InputFormat::text || starts_as_named_entry(stream)) {
    refuse(
        message("is FASTA or FASTQ, but the index holds text; search an index of sequences, give the "
                "patterns as a list, or as a table with {}",
                option("column")));
  }
  if (is_table_of_text(stream, extension) || is_quoted_column(stream))
    refuse(message("is a table; name the column that holds the patterns with {}", option("column")));
}

}  // namespace psidx::detail
