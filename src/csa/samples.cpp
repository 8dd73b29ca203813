#include "csa/samples.hpp"

namespace psidx::detail {

Samples::Builder::Builder(u64 size, u64 spacing)
    : spacing_(spacing),
      rows_(size),
      positions_(bits_for(size / spacing)),
      inverse_(bits_for(size), ceil_div(size, spacing * inverse_factor)) {}

void Samples::Builder::add(Row row, u64 position) {
  const u64 sample = position / spacing_;
  rows_.push_back(row);
  positions_.push_back(sample);
  if (sample % inverse_factor == 0) inverse_.set(sample / inverse_factor, row);
}

Samples Samples::Builder::finish() && {
  Samples samples;
  samples.spacing_ = spacing_;
  samples.rows_ = std::move(rows_).finish();
  samples.positions_ = std::move(positions_).finish();
  samples.inverse_ = std::move(inverse_).finish();
  return samples;
}

u64 Samples::spacing_for(u64 size, u64 psi_bytes) {
  // About a bit a symbol beside a Ψ of ordinary text, and never much more than a small Ψ itself.
  const double psi_bits = 8 * static_cast<double>(psi_bytes) / static_cast<double>(std::max<u64>(size, 1));
  const double allowed_bits = std::min(1.0, 0.22 + 0.6 * psi_bits);
  const auto sample_bits = [&](u64 spacing) {
    const double each = bits_for(size / spacing) + 8 + static_cast<double>(bits_for(size)) / inverse_factor;
    return each / static_cast<double>(spacing) + 1.0 / 16;
  };
  u64 spacing = 8;
  while (sample_bits(spacing) > allowed_bits) spacing += spacing < 64 ? 4 : 16;
  return spacing;
}

void Samples::fields(Archive& archive) {
  archive.field("spacing", spacing_);
  archive.field("rows", rows_);
  archive.field("positions", positions_);
  archive.field("inverse", inverse_);
  archive.require(spacing_ >= 1 && spacing_ <= max_spacing, "has a spacing out of range");
}

}  // namespace psidx::detail
