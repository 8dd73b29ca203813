#include "queries/plot/hit_density.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/word.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {

HitDensity::HitDensity(const Index& index) {
  constexpr u64 most_cells = u64{1} << 20;
  for (u64 record = 0; record < index.record_count(); ++record)
    starts_.push_back(starts_.back() + index.length(record));
  while (starts_.back() / cell_width_ > most_cells) cell_width_ *= 10;
  for (u64 record = 0; record < record_count(); ++record) {
    first_cells_.push_back(first_cells_.back() + ceil_div(length(record), cell_width_));
  }
  cells_.resize(first_cells_.back());
}

void HitDensity::add(const Hit& hit) {
  if (hit.record >= record_count() || hit.start >= length(hit.record)) {
    throw ArgumentError(fmt::format("cannot plot a hit at {} in record {}: the index has no such place",
                                    hit.start, hit.record));
  }
  ++cells_[first_cells_[hit.record] + hit.start / cell_width_][hit.strand == '-' ? 1 : 0];
}

void HitDensity::cover(const Region& region) {
  if (region.record >= record_count() || region.end > length(region.record)) {
    throw ArgumentError(fmt::format("cannot plot up to {} in record {}: the index has no such place",
                                    region.end, region.record));
  }
  for (u64 next = region.start; next < region.end;) {
    const u64 cell = next / cell_width_;
    const u64 end = std::min((cell + 1) * cell_width_, region.end);
    cells_[first_cells_[region.record] + cell][0] += end - next;
    next = end;
  }
}

u64 HitDensity::hit_count(u64 record) const {
  u64 count = 0;
  for (u64 cell = first_cells_[record]; cell < first_cells_[record + 1]; ++cell)
    count += cells_[cell][0] + cells_[cell][1];
  return count;
}

std::vector<StrandCounts> HitDensity::bins(u64 first, u64 end, u64 width) const {
  std::vector<StrandCounts> bins(ceil_div(start(end) - start(first), width));
  for (u64 record = first; record < end; ++record) {
    u64 offset = start(record) - start(first);
    for (u64 cell = first_cells_[record]; cell < first_cells_[record + 1]; ++cell, offset += cell_width_) {
      bins[offset / width][0] += cells_[cell][0];
      bins[offset / width][1] += cells_[cell][1];
    }
  }
  return bins;
}

}  // namespace psidx::detail
