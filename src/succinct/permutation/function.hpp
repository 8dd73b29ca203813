#pragma once

#include "succinct/permutation/cycles.hpp"
#include "succinct/permutation/forest.hpp"

namespace psidx::detail {

/// A function as a "hairy permutation": cycles, and a tree hanging from each of their elements.
///
/// Barbay and Navarro (STACS 2009), "Integer Functions". The forest's roots are the cycles' elements, in
/// canonical order. One permutation takes each node to its element.
class Function {
 public:
  Function() = default;
  Function(std::span<const u64> values, const PermutationOptions& options);

  [[nodiscard]] u64 size() const { return elements_.size(); }
  [[nodiscard]] PermutationEncoder encoder() const { return elements_.encoder(); }
  [[nodiscard]] const Forest& forest() const { return forest_; }
  [[nodiscard]] u64 degree_entropy_bits() const { return degree_entropy_bits_; }

  /// Elements must be below the size.
  void power(std::span<u64> elements, u64 k) const;
  [[nodiscard]] std::vector<u64> preimages(u64 element, u64 k) const;

  void fields(Archive& archive);

 private:
  Encoding elements_;
  CycleBounds cycles_;
  Forest forest_;
  u64 degree_entropy_bits_ = 0;
};

}  // namespace psidx::detail
