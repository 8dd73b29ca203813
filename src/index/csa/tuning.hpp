#pragma once

/// How each profile spends its bits beside Ψ.

#include <span>

#include "base/word.hpp"
#include "psidx/index/profile.hpp"

namespace psidx::detail {

/// The spacing of the samples, for a text whose symbols occur so often, terminator first, and whose Ψ takes
/// `psi_bytes`. Those matter only for repetitive text, so a third of a byte a symbol will do as a first
/// guess.
u64 sample_spacing(Profile profile, std::span<const u64> symbol_counts, u64 psi_bytes);

/// The most steps between the shortcuts by which a position finds its sample.
u64 shortcut_length(Profile profile);

/// The most entries that the gram table may have.
u64 most_grams(Profile profile, u64 size, u64 psi_bytes);

}  // namespace psidx::detail
