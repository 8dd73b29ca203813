#include "csa/samples.hpp"

namespace psidx::detail {

u64 Samples::spacing_for(u64 size, u64 psi_bytes) {
  // About a bit a symbol beside a Ψ of ordinary text, and never much more than a small Ψ itself.
  const double psi_bits = 8 * static_cast<double>(psi_bytes) / static_cast<double>(std::max<u64>(size, 1));
  const double allowed_bits = std::min(1.0, 0.24 + 0.6 * psi_bits);
  const auto sample_bits = [&](u64 spacing) {
    const double each = bits_for(size / spacing) * (1 + 1.0 / shortcut_length) + 9;
    return each / static_cast<double>(spacing) + 1.0 / 16;
  };
  u64 spacing = 8;
  while (sample_bits(spacing) > allowed_bits) spacing += spacing < 64 ? 4 : 8;
  return spacing;
}

void Samples::fields(Archive& archive) {
  archive.field("spacing", spacing_);
  archive.field("rows", rows_);
  archive.field("numbers", numbers_);
  archive.require(spacing_ >= 1 && spacing_ <= max_spacing, "has a spacing out of range");
}

}  // namespace psidx::detail
