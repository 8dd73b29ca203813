#include "service/queries/breakdown.hpp"

#include <algorithm>
#include <bit>

namespace psidx::service {

void Breakdown::declare(Declaration& declare) {
  declare.flag("--by-source", by_source_, "Print a row for each source with a hit, which follows the label");
  declare.flag("--by-record", by_record_, "Print a row for each record with a hit, which follows the label");
  declare.flag("--matrix", is_matrix_,
               "Print a header, and a column for each source, or with --by-record for each record");
  declare.flag("plot", draws_, "Also draw the matrix as a heat map");
}

std::optional<Grouping> Breakdown::grouping() const {
  if (by_record_) return Grouping::record;
  return by_source_ || is_matrix_ ? std::optional(Grouping::source) : std::nullopt;
}

const std::vector<std::uint64_t>& Breakdown::groups() const {
  if (groups_) return *groups_;
  std::vector<std::uint64_t>& all = groups_.emplace();
  for (const auto& [first, end] :
       query_.chosen().runs(query_.index(), grouping().value_or(Grouping::source))) {
    for (std::uint64_t group = first; group < end; ++group) all.push_back(group);
  }
  return all;
}

Columns Breakdown::columns(const Columns& rest) const {
  if (by_source_ && by_record_)
    throw ArgumentError("give " + option("by_source") + " or " + option("by_record") + ", and not both");
  Columns all{{"label", Column::Type::pattern}};
  const std::optional<Grouping> grouped = grouping();
  if (grouped) all.push_back(query_.group_column(*grouped));
  if (is_matrix_) {
    all.back() = {.name = values_ == Column::Type::counts ? "counts" : "shares",
                  .type = values_,
                  .width = groups().size(),
                  .heading_of = [name_of = all.back().text_of, numbers = groups()](std::uint64_t place) {
                    return name_of(numbers[place]);
                  }};
  } else {
    all.insert(all.end(), rest.begin(), rest.end());
  }
  return all;
}

void Breakdown::begin() {
  if (draws_ && !is_matrix_)
    throw ArgumentError(option("plot") + " draws a matrix; give " + option("matrix"));
  if (grouping() == Grouping::source) query_.note_if_sources_are_unknown();
  if (!draws_) return;
  const Column matrix = columns({}).back();
  heat_map_.emplace(values_ == Column::Type::counts ? HeatMap::Scale::counts : HeatMap::Scale::shares,
                    by_record_ ? "record" : "source", matrix.width, matrix.heading_of);
}

void Breakdown::present(const Batch& batch, const Rows& rows, std::size_t value_column) {
  if (!is_matrix_) return query_.give(rows, batch);
  const std::vector<std::uint64_t>& all = groups();
  for (std::size_t row = 0; row < rows.size(); ++row) {
    advance_to(batch, rows[0].numbers[row]);
    const auto place = std::ranges::lower_bound(all, rows[1].numbers[row]);
    if (place != all.end())
      entries_.push_back({static_cast<std::uint64_t>(place - all.begin()), rows[value_column].numbers[row]});
  }
}

void Breakdown::advance_to(const Batch& batch, std::uint64_t pattern) {
  // A sink writes out every zero, so it gets few rows at a time.
  constexpr std::uint64_t cells_at_once = std::uint64_t{1} << 16;
  for (; pattern_ < pattern; ++pattern_) {
    if (heat_map_) draw_row(batch.labels[pattern_]);
    waiting_.push(pattern_, std::span<const SparseEntry>(entries_));
    entries_.clear();
    if (waiting_.size() * groups().size() < cells_at_once) continue;
    query_.give(waiting_, batch);
    waiting_.clear();
  }
}

void Breakdown::draw_row(std::string_view label) {
  std::vector<HeatMap::Cell> cells;
  cells.reserve(entries_.size());
  for (const auto& [place, value] : entries_) {
    cells.push_back(
        {place, values_ == Column::Type::counts ? static_cast<double>(value) : std::bit_cast<double>(value)});
  }
  if (heat_map_) heat_map_->add_row(label, cells);
}

void Breakdown::end_batch(const Batch& batch) {
  if (!is_matrix_) return;
  advance_to(batch, batch.labels.size());
  query_.give(waiting_, batch);
  waiting_.clear();
  pattern_ = 0;
}

void Breakdown::end(std::string_view title) const {
  if (heat_map_) query_.sink().take_picture(heat_map_->svg(query_.sink().spelled(title)));
}

}  // namespace psidx::service
