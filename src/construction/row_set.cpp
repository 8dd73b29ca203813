#include "construction/row_set.hpp"

#include <atomic>

#include "base/pipeline.hpp"

namespace psidx::detail {

void RowSet::insert(std::span<const u64> rows) {
  pipeline(
      rows.size(), [&](u64 i) { prefetch(words_.data() + std::min(rows[i], size_) / 64); },
      [&](u64 i) {
        if (rows[i] >= size_) return;
        std::atomic_ref(words_[rows[i] / 64]).fetch_or(u64{1} << rows[i] % 64, std::memory_order_relaxed);
      });
}

void RowSet::count() {
  counts_.grow(ceil_div(words_.size(), words_per_count));
  with_kernel([this](auto /*isa*/) PSIDX_INLINE {
    u64 members = 0;
    for (u64 i = 0; i < words_.size(); ++i) {
      if (i % words_per_count == 0) counts_[i / words_per_count] = members;
      members += count_ones(words_[i]);
    }
  });
}

}  // namespace psidx::detail
