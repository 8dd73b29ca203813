#include "succinct/bits/sparse_set.hpp"

#include <vector>

namespace psidx::detail {

SparseSet::Builder::Builder(u64 universe, u64 count)
    : universe_(universe),
      count_(count),
      low_width_(bits_for(universe / std::max<u64>(count, 1) / 2)),
      lows_(low_width_),
      unary_(ceil_div(count + (universe >> low_width_) + 1, 64)) {}

void SparseSet::Builder::push_back(u64 value) {
  assert(value < universe_ && lows_.size() < count_);
  const u64 bit = (value >> low_width_) + lows_.size();
  unary_[bit / 64] |= u64{1} << bit % 64;
  lows_.push_back(value & low_mask(low_width_));
}

SparseSet SparseSet::Builder::finish() && {
  assert(lows_.size() == count_);
  const u64 buckets = (universe_ >> low_width_) + 1;
  const auto sample = [&](u64 flip, u64 count, u64 others) {
    std::vector<u64> samples;
    u64 passed = 0;
    for (u64 word = 0; word < unary_.size(); ++word) {
      const u64 bits = unary_[word] ^ flip;
      const u64 wanted = samples.size() * sample_step;
      if (wanted < std::min(passed + count_ones(bits), count))
        samples.push_back(word * 64 + Portable::select_in_word(bits, wanted - passed) - wanted);
      passed += count_ones(bits);
    }
    samples.push_back(others);
    return PackedInts(samples);
  };
  SparseSet set;
  set.universe_ = universe_;
  set.zeros_before_ = sample(0, count_, buckets);
  set.ones_before_ = sample(~u64{0}, buckets, count_);
  set.lows_ = std::move(lows_).finish();
  set.unary_ = Array<u64>(std::move(unary_));
  return set;
}

SparseSet::SparseSet(u64 universe, std::span<const u64> values) {
  Builder builder(universe, values.size());
  for (const u64 value : values) builder.push_back(value);
  *this = std::move(builder).finish();
}

u64 SparseSet::operator[](u64 index) const {
  return with_kernel([&]<class Isa>(Isa) PSIDX_INLINE { return select<Isa>(index); });
}

u64 SparseSet::rank(u64 value) const {
  return with_kernel([&]<class Isa>(Isa) PSIDX_INLINE { return rank<Isa>(value); });
}

SparseSet::Element SparseSet::predecessor(u64 value) const {
  return with_kernel([&]<class Isa>(Isa) PSIDX_INLINE { return predecessor<Isa>(value); });
}

u64 SparseSet::last_at_most(const PackedInts& samples, Range range, u64 bound) {
  range.end = std::min(range.end, samples.size());
  while (range.begin + 1 < range.end) {
    const u64 middle = range.begin + range.size() / 2;
    (samples[middle] <= bound ? range.begin : range.end) = middle;
  }
  return range.begin;
}

void SparseSet::fields(Archive& archive) {
  archive.field("universe", universe_);
  archive.field("lows", lows_);
  archive.field("unary", unary_);
  archive.field("zeros_before", zeros_before_);
  archive.field("ones_before", ones_before_);
  archive.require(universe_ <= 256 * max_size && size() <= unary_.size() * 64,
                  "has too few bits for its elements");
}

}  // namespace psidx::detail
