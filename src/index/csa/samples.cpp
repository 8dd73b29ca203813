#include "index/csa/samples.hpp"

#include <cmath>

#include "base/pipeline.hpp"

namespace psidx::detail {

void SparseMarks::fields(Archive& archive) {
  archive.field("rows", rows);
  archive.field("extra_spacing", extra_spacing);
  archive.field("extras", extras);
  archive.require(extra_spacing >= 1 && extra_spacing <= Samples::max_spacing, "has a spacing out of range");
  archive.require(extras.size() <= rows.size(), "has more extra samples than marks");
}

u64 Samples::reach() const { return static_cast<u64>(std::sqrt(static_cast<double>(spacing_))); }

Samples::Sample Samples::extra_or(Sample regular, u64 position) const {
  const SparseMarks* const marks = sparse();
  if (marks == nullptr || regular.position == position) return regular;
  const u64 index = marks->extras.rank(ceil_div(position, marks->extra_spacing));
  if (index >= marks->extras.size()) return regular;
  const u64 extra = marks->extras[index] * marks->extra_spacing;
  return position <= extra && extra < regular.position ? Sample{regular_count() + index, extra} : regular;
}

void Samples::find_rows(std::span<u64> numbers) const {
  numbers_.invert(numbers);
  if (!sparse_) return rows_.select(numbers);
  const SparseSet& marked = sparse_->rows;
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    pipeline(
        numbers.size(), [&](u64 i) PSIDX_INLINE { marked.prefetch_select(numbers[i]); },
        [&](u64 i) PSIDX_INLINE { numbers[i] = marked.select<Isa>(numbers[i]); });
  });
}

void Samples::fields(Archive& archive) {
  archive.field("spacing", spacing_);
  archive.field("sparse", sparse_);
  if (!sparse_) archive.field("rows", rows_);
  archive.field("numbers", numbers_);
  archive.require(spacing_ >= 1 && spacing_ <= max_spacing, "has a spacing out of range");
  archive.require(!sparse_ || sparse_->rows.size() == numbers_.size(), "has not one number for each mark");
}

}  // namespace psidx::detail
