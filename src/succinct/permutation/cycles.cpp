#include "succinct/permutation/cycles.hpp"

namespace psidx::detail {

CycleBounds::CycleBounds(std::span<const u64> starts) {
  const SparseSet sparse(starts.back() + 1, starts);
  const BitVector dense(starts.back() + 1, starts);
  starts_ = sparse;
  if (stored_bytes(dense) < stored_bytes(sparse)) starts_ = dense;
}

u64 CycleBounds::elements() const {
  const auto* sparse = std::get_if<SparseSet>(&starts_);
  return (sparse != nullptr ? sparse->universe() : std::get<BitVector>(starts_).size()) - 1;
}

u64 CycleBounds::count() const {
  return std::visit([&](const auto& starts) { return starts.rank(elements()); }, starts_);
}

Range CycleBounds::around(u64 place) const {
  const Range cycle = with_kernel([&]<class Isa>(Isa) PSIDX_INLINE -> Range {
    if (const auto* sparse = std::get_if<SparseSet>(&starts_)) {
      const SparseSet::Element start = sparse->predecessor<Isa>(place);
      return {start.value, sparse->select<Isa>(start.index + 1)};
    }
    const auto& dense = std::get<BitVector>(starts_);
    const u64 passed = dense.rank(place + 1);
    return {dense.select<Isa>(true, passed - 1), dense.select<Isa>(true, passed)};
  });
  return {std::min(cycle.begin, place), std::max(std::min(cycle.end, elements()), place + 1)};
}

void CycleBounds::fields(Archive& archive) {
  archive.field("starts", starts_);
  archive.require(elements() <= max_size, "has too many elements");
}

Cycles::Cycles(std::span<const u64> values, const PermutationOptions& options) {
  const CycleList cycles(values);
  elements_ = Encoding(cycles.elements, options);
  bounds_ = CycleBounds(cycles.starts);
}

void Cycles::power(std::span<u64> positions, std::int64_t k) const {
  elements_.invert(positions);
  for (u64& place : positions) {
    const Range cycle = bounds_.around(place);
    place = k >= 0 ? CycleBounds::advance(cycle, place, static_cast<u64>(k))
                   : CycleBounds::retreat(cycle, place, 0 - static_cast<u64>(k));
  }
  elements_.apply(positions);
}

void Cycles::fields(Archive& archive) {
  archive.field("elements", elements_);
  archive.field("cycles", bounds_);
  archive.require(bounds_.elements() == size(), "has parts of different sizes");
}

}  // namespace psidx::detail
