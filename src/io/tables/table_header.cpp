#include "io/tables/table_header.hpp"

#include <algorithm>

namespace psidx::detail {
namespace {

bool is_over_its_rows(const SampledRow& header, std::span<const SampledRow> below) {
  const auto is_alike = [&](const SampledRow& row) { return row.cells.size() == header.cells.size(); };
  return 2 * std::ranges::count_if(below, is_alike) >= std::ssize(below);
}

}  // namespace

bool is_under_titles(std::span<const SampledRow> above, const SampledRow& header) {
  const auto is_narrower = [&](const SampledRow& row) { return row.filled_cells() < header.filled_cells(); };
  constexpr std::size_t most_wide_titles = 3;
  return std::ranges::all_of(above, is_narrower) ||
         (above.size() <= most_wide_titles && above.back().line + 1 < header.line);
}

std::optional<TableHeader> find_table_header(ByteStream& stream, std::span<const std::string> columns,
                                             InputFormat format) {
  std::optional<TableHeader> best;
  for (const char separator : format == InputFormat::tsv ? "\t" : table_separators) {
    const std::vector<SampledRow> sample = sample_rows(stream, separator);
    const std::span rows(sample);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const SampledRow& header = rows[i];
      const auto is_named = [&](const std::string& column) { return !header.columns_named(column).empty(); };
      if (std::ranges::none_of(columns, is_named)) continue;
      // A page of Markdown may hold a table, but is none.
      const bool is_plausible = is_over_its_rows(header, rows.subspan(i + 1)) && (i == 0 || separator != '|');
      const bool is_better = !best || header.line < best->line ||
                             (header.line == best->line && header.cells.size() > best->cells.size());
      if (is_better && is_under_titles(rows.first(i), header) &&
          (is_plausible || format != InputFormat::automatic))
        best = {header, separator};
      break;
    }
  }
  // With one column there is nothing to separate, so a comma in a row is data.
  if (best && best->cells.size() == 1 && format != InputFormat::tsv) best->separator = '\0';
  return best;
}

}  // namespace psidx::detail
