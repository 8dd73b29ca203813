#pragma once

#include "succinct/permutation/encoding.hpp"

namespace psidx::detail {

/// Where the cycles lie in the list of their elements. Space: 1.05 bits an element, or less for few cycles.
class CycleBounds {
 public:
  CycleBounds() = default;
  /// `starts` ends with the number of elements.
  explicit CycleBounds(std::span<const u64> starts);

  [[nodiscard]] u64 elements() const;
  [[nodiscard]] u64 count() const;
  /// The cycle of a place in the list. Never empty, and within the list if the place is.
  [[nodiscard]] Range around(u64 place) const;

  /// The place that lies `steps` after, or before, `place` on its cycle.
  static u64 advance(Range cycle, u64 place, u64 steps) {
    return cycle.begin + (place - cycle.begin + steps % cycle.size()) % cycle.size();
  }
  static u64 retreat(Range cycle, u64 place, u64 steps) {
    return advance(cycle, place, cycle.size() - steps % cycle.size());
  }

  void fields(Archive& archive);

 private:
  std::variant<SparseSet, BitVector> starts_;
};

/// A permutation stored as its cycles in canonical order, for its powers.
///
/// Barbay and Navarro (STACS 2009), "Iterated Permutation".
class Cycles {
 public:
  Cycles() = default;
  Cycles(std::span<const u64> values, const PermutationOptions& options);

  [[nodiscard]] u64 size() const { return elements_.size(); }
  [[nodiscard]] u64 count() const { return bounds_.count(); }
  [[nodiscard]] PermutationEncoder encoder() const { return elements_.encoder(); }

  /// Replaces each position i, which must be below the size, by π^k(i).
  void power(std::span<u64> positions, std::int64_t k) const;

  void fields(Archive& archive);

 private:
  Encoding elements_;
  CycleBounds bounds_;
};

}  // namespace psidx::detail
