#include "index/csa/samples.hpp"

namespace psidx::detail {

void Samples::fields(Archive& archive) {
  archive.field("spacing", spacing_);
  archive.field("rows", rows_);
  archive.field("numbers", numbers_);
  archive.require(spacing_ >= 1 && spacing_ <= max_spacing, "has a spacing out of range");
}

}  // namespace psidx::detail
