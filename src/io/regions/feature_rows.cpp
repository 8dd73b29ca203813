#include "io/regions/feature_rows.hpp"

#include <algorithm>
#include <utility>

#include "io/stream/characters.hpp"
#include "io/stream/whole_number.hpp"

namespace psidx::detail {
namespace {

/// Whether two coordinates follow a name somewhere in the row. Commas and semicolons are common inside the
/// cells of BED, GFF and VCF, but there the "name" before them holds tabs or spaces.
bool holds_coordinates(const SampledRow& row, const IsRecord& is_record) {
  const std::string_view first = trim(row.cells.front());
  if ((first.starts_with('#') || first_word(first) != first) && !is_record(first)) return false;
  if (lower_case(row.cell(1)).ends_with("start")) return true;  // The headings may be all that there is.
  return std::adjacent_find(row.cells.begin() + 1, row.cells.end(),
                            [](std::string_view start, std::string_view end) {
                              return parse_whole_number(trim(start)) && parse_whole_number(trim(end));
                            }) != row.cells.end();
}

TableReader open_feature_table(ByteStream stream, const IsRecord& is_record) {
  for (const char separator : table_separators) {
    const auto is_feature = [&](const SampledRow& row) { return holds_coordinates(row, is_record); };
    if (separator != '\t' && std::ranges::any_of(sample_rows(stream, separator), is_feature))
      return {std::move(stream), separator};
  }
  return {std::move(stream), '\t'};
}

std::string_view bare_cell(std::string_view cell) {
  cell = trim(cell);
  const bool is_quoted = cell.size() >= 2 && cell.front() == '"' && cell.back() == '"';
  return is_quoted ? cell.substr(1, cell.size() - 2) : cell;
}

}  // namespace

std::optional<u64> parse_coordinate(std::string_view text) {
  return text.ends_with(".000") ? std::nullopt : parse_whole_number(text);
}

FeatureRows::FeatureRows(ByteStream stream, IsRecord is_record)
    : is_record_(std::move(is_record)), table_(open_feature_table(std::move(stream), is_record_)) {}

bool FeatureRows::next() {
  if (!table_.next_row()) return false;
  cells_.assign(table_.cells().begin(), table_.cells().end());
  while (cells_.size() > 1 && trim(cells_.back()).empty()) cells_.pop_back();
  is_in_words_ = cells_.size() == 1;
  if (is_in_words_) {
    std::string_view rest = cells_.front();
    for (cells_.clear(); !(rest = trim_start(rest)).empty(); rest.remove_prefix(cells_.back().size()))
      cells_.push_back(first_word(rest));
  }
  for (std::string_view& cell : cells_) {
    const std::string_view bare = bare_cell(cell);
    const bool is_odd_name = &cell == cells_.data() && bare.size() != cell.size() && is_record_(cell);
    if (!is_odd_name) cell = bare;
  }
  return true;
}

void FeatureRows::shift(std::size_t count) {
  cells_.erase(cells_.begin(), cells_.begin() + static_cast<std::ptrdiff_t>(std::min(count, cells_.size())));
}

}  // namespace psidx::detail
