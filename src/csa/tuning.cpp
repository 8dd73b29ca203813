#include "csa/tuning.hpp"

#include <numeric>

namespace psidx::detail {

u64 sample_spacing(Profile profile, std::span<const u64> symbol_counts, u64 psi_bytes) {
  const u64 size = std::reduce(symbol_counts.begin(), symbol_counts.end());
  // About a bit a symbol beside a Ψ of ordinary text, and never much more than a small Ψ itself.
  const double psi_bits = 8 * static_cast<double>(psi_bytes) / static_cast<double>(std::max<u64>(size, 1));
  const double share = profile == Profile::balanced ? 1 : profile == Profile::small ? 0.4 : 3;
  const double allowed_bits = share * std::min(1.0, 0.24 + 0.6 * psi_bits);
  const auto sample_bits = [&](u64 spacing) {
    const double each =
        bits_for(size / spacing) * (1 + 1.0 / static_cast<double>(shortcut_length(profile))) + 9;
    return each / static_cast<double>(spacing) + 1.0 / 16;
  };
  u64 spacing = 8;
  while (sample_bits(spacing) > allowed_bits) spacing += spacing < 64 ? 4 : 8;
  return spacing;
}

u64 shortcut_length(Profile profile) { return profile == Profile::balanced ? 16 : 32; }

u64 most_grams(Profile profile, u64 size, u64 /*psi_bytes*/) {
  return profile == Profile::fast ? std::min(size / 64, u64{1} << 24) : std::min(size / 1024, u64{1} << 20);
}

}  // namespace psidx::detail
