#include "csa/samples.hpp"

namespace psidx::detail {

u64 Samples::spacing_for(u64 size, u64 psi_bytes) {
  return sample_spacing(Profile::balanced, {&size, 1}, psi_bytes);
}

void Samples::fields(Archive& archive) {
  archive.field("spacing", spacing_);
  archive.field("rows", rows_);
  archive.field("numbers", numbers_);
  archive.require(spacing_ >= 1 && spacing_ <= max_spacing, "has a spacing out of range");
}

}  // namespace psidx::detail
