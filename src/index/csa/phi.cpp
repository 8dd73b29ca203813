#include "index/csa/phi.hpp"

namespace psidx::detail {

Phi::Phi(u64 size, std::span<const Head> heads) {
  SparseSet::Builder starts(size, heads.size());
  PackedInts::Builder shifts(bits_for(size - 1), 1);
  for (const Head& head : heads) {
    starts.push_back(head.position);
    shifts.push_back(head.above == unknown ? 0 : (head.above + size - head.position) % size);
  }
  starts_ = std::move(starts).finish();
  shifts_ = std::move(shifts).finish();
}

void Phi::fields(Archive& archive) {
  archive.field("starts", starts_);
  archive.field("shifts", shifts_);
  archive.require(shifts_.size() == starts_.size() + 1, "has parts of different sizes");
}

}  // namespace psidx::detail
