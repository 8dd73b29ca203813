#include "service/queries/pcr_summary.hpp"

#include <utility>

#include "psidx/search/pcr.hpp"

namespace psidx::service {
namespace {

enum SummaryColumn : std::uint8_t {
  summary_pair = 0,
  summary_group = 1,
  summary_products = 3,
  summary_bands = 7
};

std::string in_thousands(std::uint64_t number) {
  std::string digits = std::to_string(number);
  for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, 1, ',');
  return digits;
}

}  // namespace

Columns PcrSummary::columns(Column group) {
  using Type = Column::Type;
  const auto status = [](std::uint64_t cell) {
    return std::string(to_string(static_cast<PcrOutcome::Status>(cell)));
  };
  return {{"label", Type::pattern},
          std::move(group),
          {"status", Type::lookup, status, 4},
          {"products"},
          {"sizes", Type::context},
          {"forward", Type::text},
          {"reverse", Type::text}};
}

void PcrSummary::search(const Index& index, Grouping grouping, std::span<const PrimerPair> pairs,
                        const PcrOptions& options, const RowHandler& found) {
  const auto site = [](std::string_view drawn) { return drawn.empty() ? "-" : drawn; };
  pcr_outcomes_by(grouping, index, pairs, options, [&](std::span<const PcrOutcome> outcomes) {
    Rows rows;
    for (const PcrOutcome& outcome : outcomes) {
      std::string sizes;
      std::vector<SparseEntry> bands;
      for (const auto& [size, count] : outcome.sizes) {
        sizes += (sizes.empty() ? "" : ",") + std::to_string(size);
        bands.push_back({size, count});
      }
      rows.push(outcome.pair, outcome.group, static_cast<unsigned>(outcome.status), outcome.products, sizes,
                site(outcome.forward), site(outcome.reverse), std::span<const SparseEntry>(bands));
    }
    found(rows);
  });
}

void PcrSummary::add(const Rows& rows) {
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const std::uint64_t pair = rows[summary_pair].numbers[row];
    if (pair >= tallies_.size()) tallies_.resize(pair + 1);
    ++tallies_[pair].groups;
    if (rows[summary_products].numbers[row] > 0) ++tallies_[pair].amplified;
  }
}

void PcrSummary::draw(const Rows& rows, const Column& group, GelPlot& gel) const {
  std::vector<SparseEntry> bands;
  std::uint64_t pair = UINT64_MAX;
  std::uint64_t lane = 0;
  // Each pair has a row for every group, in the same order.
  for (std::size_t row = 0; row < rows.size(); ++row, ++lane) {
    if (rows[summary_pair].numbers[row] != pair) {
      pair = rows[summary_pair].numbers[row];
      lane = pair < tallies_.size() ? tallies_[pair].groups : 0;
    }
    if (lane == gel.lane_count()) gel.add_lane(group.text_of(rows[summary_group].numbers[row]));
    rows[summary_bands].read_list(row, bands);
    for (const auto& [size, count] : bands) gel.add_band(lane, size, count);
  }
}

void PcrSummary::end_batch(const Batch& batch) {
  tallies_.resize(batch.labels.size());
  for (std::size_t pair = 0; pair < tallies_.size(); ++pair) {
    notes_.push_back(std::string(batch.labels[pair]) + ": " + in_thousands(tallies_[pair].amplified) +
                     " of " + in_thousands(tallies_[pair].groups));
  }
  tallies_.clear();
}

}  // namespace psidx::service
