#pragma once

/// How each profile spends its bits beside Ψ.

#include <optional>
#include <span>

#include "base/word.hpp"
#include "psidx/index/profile.hpp"

namespace psidx::detail {

/// The spacing of the samples, for a text whose symbols occur so often, terminator first, and whose Ψ takes
/// `psi_bytes`. Those matter only for repetitive text, so a third of a byte a symbol will do as a first
/// guess.
u64 sample_spacing(Profile profile, std::span<const u64> symbol_counts, u64 psi_bytes);

/// How near copies are sampled by their strict runs (run_sampling.hpp), in place of `dense_spacing`.
struct RunSampling {
  /// Whether that takes far less room, with so many heads, and φ unknown at so many positions.
  [[nodiscard]] bool pays(u64 head_count, u64 unknown_count) const;

  u64 size;
  u64 dense_spacing;
  /// A multiple of that.
  u64 spacing;
  u64 shortest_run;
};

/// Nothing, unless the text is repetitive enough for its heads to be worth counting.
std::optional<RunSampling> run_sampling(Profile profile, u64 size, u64 strict_run_count, u64 psi_bytes,
                                        u64 dense_spacing);

/// The most steps between the shortcuts by which a position finds its sample.
u64 shortcut_length(Profile profile);

/// The most entries that the gram table may have.
u64 most_grams(Profile profile, u64 size, u64 psi_bytes);

}  // namespace psidx::detail
