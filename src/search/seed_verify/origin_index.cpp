#include "search/seed_verify/origin_index.hpp"

#include <divsufsort.h>

#include <algorithm>

namespace psidx::detail {
namespace {

/// The longest run of letters within `piece` that match only themselves, up to a length that is rare enough.
Range literal_seed(const StrandProbe& probe, Range piece, const Comparer& comparer) {
  constexpr u64 long_enough = 24;
  Range longest{piece.begin, piece.begin};
  for (u64 begin = piece.begin, end = begin; end < piece.end && longest.size() < long_enough;) {
    if (!comparer.is_literal(probe.bytes[end++])) begin = end;
    if (end - begin > longest.size()) longest = {begin, end};
  }
  return longest;
}

}  // namespace

OriginIndex::OriginIndex(const Shard& shard, const CircleSet& circles, u64 reach) : reach_(reach) {
  std::vector<Range> stretches;
  u64 size = 0;
  for (const Range circle : circles.in(shard)) {
    const u64 tail = std::min(circle.size(), reach);
    junctions_.push_back({{circle.end - tail, circle.end}, size});
    go_round(circle, -static_cast<std::int64_t>(tail), tail + reach, stretches);
    size += tail + reach;
  }
  if (size == 0 || size > INT32_MAX) return;
  text_.resize(size);
  shard.read(stretches, text_);
  suffixes_.resize(size);
  if (divsufsort(reinterpret_cast<const sauchar_t*>(text_.data()), suffixes_.data(),
                 static_cast<saidx_t>(size)) != 0) {
    throw std::bad_alloc();
  }
}

std::span<const std::int32_t> OriginIndex::occurrences(std::string_view seed) const {
  return std::ranges::equal_range(suffixes_, seed, {}, [&](std::int32_t suffix) {
    return std::string_view(text_).substr(static_cast<u64>(suffix), seed.size());
  });
}

void OriginIndex::add_starts(const StrandProbe& probe, const Comparer& comparer, const Tolerance& tolerance,
                             std::vector<Range>& starts) const {
  const u64 first = starts.size();
  const u64 slack = tolerance.slack();
  const u64 pieces = tolerance.errors + tolerance.bulge + 1;
  for (u64 piece = 0; piece < pieces; ++piece) {
    const Range seed =
        literal_seed(probe, {probe.size() * piece / pieces, probe.size() * (piece + 1) / pieces}, comparer);
    const auto found = occurrences(probe.bytes.substr(seed.begin, seed.size()));
    if (8 * found.size() >= suffixes_.size()) {  // The seed rules out too little.
      starts.resize(first);
      for (const auto& [tail, offset] : junctions_) {
        starts.push_back({tail.end - std::min(tail.size(), probe.size() + slack), tail.end});
      }
      return;
    }
    for (const std::int32_t suffix : found) {
      const auto place = static_cast<u64>(suffix);
      const auto& [tail, offset] =
          *std::prev(std::ranges::upper_bound(junctions_, place, {}, &Junction::offset));
      // Where the seed would be if the tail went on, and where that puts the probe's start.
      const u64 position = tail.begin + place - offset;
      const u64 begin = std::max(tail.begin + seed.begin + slack, position) - seed.begin - slack;
      const u64 end = std::min(tail.end, std::max(position + slack + 1, seed.begin) - seed.begin);
      if (begin < end) starts.push_back({begin, end});
    }
  }
}

}  // namespace psidx::detail
