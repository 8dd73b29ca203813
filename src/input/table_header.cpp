#include "input/table_header.hpp"

#include <algorithm>

#include "input/characters.hpp"
#include "input/table_reader.hpp"

namespace psidx::detail {
namespace {

std::ptrdiff_t filled_cells(const SampledRow& row) {
  return std::ranges::count_if(row.cells, [](const std::string& cell) { return !trim(cell).empty(); });
}

/// A title has fewer cells than a header, or an empty row below it. Without that rule, a cell of data that
/// happens to hold a column's name would make titles of all the rows above it.
bool is_under_titles(std::span<const SampledRow> above, const SampledRow& header) {
  const auto is_narrower = [&](const SampledRow& row) { return filled_cells(row) < filled_cells(header); };
  constexpr std::size_t most_wide_titles = 3;
  return std::ranges::all_of(above, is_narrower) ||
         (above.size() <= most_wide_titles && above.back().line + 1 < header.line);
}

bool is_over_its_rows(const SampledRow& header, std::span<const SampledRow> below) {
  const auto is_alike = [&](const SampledRow& row) { return row.cells.size() == header.cells.size(); };
  return 2 * std::ranges::count_if(below, is_alike) >= std::ssize(below);
}

}  // namespace

std::vector<std::size_t> TableHeader::columns_named(std::string_view name) const {
  std::vector<std::size_t> exact;
  std::vector<std::size_t> in_any_case;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] == trim(name)) exact.push_back(i);
    if (lower_case(names[i]) == lower_case(trim(name))) in_any_case.push_back(i);
  }
  return exact.empty() ? in_any_case : exact;
}

std::optional<TableHeader> find_table_header(ByteStream& stream, std::span<const std::string> columns,
                                             InputFormat format) {
  std::optional<TableHeader> best;
  for (const char separator : format == InputFormat::tsv ? "\t" : table_separators) {
    const std::vector<SampledRow> sample = sample_rows(stream, separator);
    const std::span rows(sample);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      TableHeader header{separator, rows[i].line, {}};
      for (const std::string& cell : rows[i].cells) header.names.emplace_back(trim(cell));
      const auto is_named = [&](const std::string& column) { return !header.columns_named(column).empty(); };
      if (std::ranges::none_of(columns, is_named)) continue;
      // A page of Markdown may hold a table, but is none.
      const bool is_plausible =
          is_over_its_rows(rows[i], rows.subspan(i + 1)) && (i == 0 || separator != '|');
      const bool is_better = !best || header.line < best->line ||
                             (header.line == best->line && header.names.size() > best->names.size());
      if (is_better && is_under_titles(rows.first(i), rows[i]) &&
          (is_plausible || format != InputFormat::automatic))
        best = std::move(header);
      break;
    }
  }
  // With one column there is nothing to separate, so a comma in a row is data.
  if (best && best->names.size() == 1 && format != InputFormat::tsv) best->separator = '\0';
  return best;
}

}  // namespace psidx::detail
