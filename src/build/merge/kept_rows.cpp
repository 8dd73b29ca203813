#include "build/merge/kept_rows.hpp"

#include <atomic>

#include "build/merge/merge_parts.hpp"
#include "build/merge/resample.hpp"
#include "build/parts/sweep.hpp"

namespace psidx::detail {

KeptRows::KeptRows(const Csa& csa, std::span<const Range> kept, ProgressMeter& progress)
    : kept_(kept.begin(), kept.end()), counts_(csa.alphabet().size()) {
  for (Symbol symbol = 0; symbol < counts_.size(); ++symbol) counts_[symbol] = csa.psi().run(symbol).size();
  std::vector<TextInterval> dropped;
  const auto drop_strings = [&](Range strings) {
    if (strings.empty()) return;
    const Range positions = positions_of(csa, strings);
    dropped.push_back({positions, positions.begin, strings.end - 1});
  };
  u64 size = 0;
  u64 string_count = 0;
  u64 next_string = 0;
  for (const Range strings : kept) {
    drop_strings({std::exchange(next_string, strings.end), strings.begin});
    const Range positions = positions_of(csa, strings);
    string_count += strings.size();
    intervals_.push_back({{size, size + positions.size()}, positions.begin, string_count - 1});
    size += positions.size();
  }
  drop_strings({next_string, csa.string_count()});
  if (dropped.empty()) return;

  drop(csa, dropped, progress);
  if (counts_[terminator] != string_count) refuse_inconsistent_index();
}

void KeptRows::drop(const Csa& csa, std::span<const TextInterval> dropped, ProgressMeter& progress) {
  const PartialCsa part{.text = {0, csa.size()},
                        .psi = PartialPsi(csa.psi()),
                        .samples = regular_samples(csa),
                        .spacing = csa.samples().spacing()};
  Buffer<u64> ends(csa.string_count());
  for (u64 string = 0; string < ends.size(); ++string) ends[string] = csa.string(string).end;

  RowSet& rows = dropped_rows_.emplace(csa.size());
  std::atomic<u64> visits = 0;
  // A step more tells the label of each walk's last row.
  const auto lengthen = [](std::vector<Walker>& walkers) {
    for (Walker& walker : walkers) ++walker.steps_left;
  };
  const auto mark = [&](std::span<const Walker> walkers) {
    std::array<u64, no_label + 1> labels{};
    std::vector<Row> reached;
    for (const Walker& walker : walkers) {
      ++labels[walker.symbol];
      if (walker.steps_left > 0) reached.push_back(walker.row);
    }
    rows.insert(reached);
    visits += reached.size();
    for (Symbol symbol = 0; symbol < counts_.size(); ++symbol) {
      if (labels[symbol] > 0) std::atomic_ref(counts_[symbol]) -= labels[symbol];
    }
  };
  sweep_intervals(part, ends, dropped, {lengthen, mark}, progress);
  rows.count();
  // Only if no row was met twice are the counts those of the labels that are left.
  if (rows.rank(rows.size()) != visits || visits + size() != csa.size()) refuse_inconsistent_index();
}

std::vector<TextInterval> KeptRows::intervals(u64 position) const {
  std::vector<TextInterval> moved = intervals_;
  for (TextInterval& interval : moved)
    interval.text = {position + interval.text.begin, position + interval.text.end};
  return moved;
}

void KeptRows::read_labels(const StrictRuns& psi, u64 first, std::span<Label> out) const {
  if (!dropped_rows_) return psi.read_labels(first, out);
  // No more rows are read than there is room for, so they can be filtered where they land.
  for (Row row = dropped_rows_->select_other(first); !out.empty();) {
    constexpr u64 fewest_at_once = 4096;
    std::array<Label, fewest_at_once> spare;
    const std::span read = out.size() >= fewest_at_once
                               ? out
                               : std::span(spare).first(std::min(fewest_at_once, psi.size() - row));
    psi.read_labels(row, read);
    const u64 kept = std::min<u64>(dropped_rows_->filter(row, read), out.size());
    if (read.data() != out.data()) std::copy_n(read.begin(), kept, out.begin());
    row += read.size();
    out = out.subspan(kept);
  }
}

std::optional<u64> KeptRows::new_string(u64 string) const {
  const auto strings = std::ranges::upper_bound(kept_, string, {}, &Range::end);
  if (strings == kept_.end() || string < strings->begin) return std::nullopt;
  return intervals_[strings - kept_.begin()].last_row - (strings->end - 1 - string);
}

}  // namespace psidx::detail
