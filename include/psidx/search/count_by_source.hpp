#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "psidx/index/index.hpp"

namespace psidx {

struct SourceCount {
  std::uint64_t pattern = 0;  ///< Its place in the batch.
  std::uint64_t source = 0;
  std::uint64_t count = 0;

  friend bool operator==(const SourceCount&, const SourceCount&) = default;
};

/// Streams, by pattern and then by source, the counts that are not zero: those that an index of the source
/// alone would give. So `best` and `max_count` are judged within each source.
void count_by_source(const Index& index, Index::Patterns patterns, const SearchOptions& options,
                     const std::function<void(std::span<const SourceCount>)>& handler);

}  // namespace psidx
