#pragma once

#include "psidx/permutation/permutation.hpp"

namespace psidx {

namespace detail {
class Function;
}  // namespace detail

/// Any function f from 0 … n − 1 to itself, with its iterates and their preimages.
///
/// It is stored as cycles with trees hanging from them: the trees' shape in about their degree entropy, and
/// the nodes' names as a compressed permutation. Immutable, cheap to copy, and safe to share among threads.
class CompressedFunction {
 public:
  /// f(i) = values[i]. Throws an InputError that names the first value out of range. The options apply to
  /// the permutation of names.
  explicit CompressedFunction(std::span<const std::uint64_t> values, const PermutationOptions& options = {});

  /// As for `CompressedPermutation`.
  static CompressedFunction open(const std::filesystem::path& path, const OpenOptions& options = {});
  std::uint64_t save(const std::filesystem::path& path, bool force = false,
                     const std::filesystem::path& source = {}) const;

  [[nodiscard]] std::uint64_t size() const;
  [[nodiscard]] std::uint64_t size_in_bits() const;
  [[nodiscard]] PermutationEncoder encoder() const;
  /// The part of `size_in_bits` that holds the trees' shape and their level ancestors.
  [[nodiscard]] std::uint64_t forest_bits() const;
  /// n H*, rounded up: the entropy of the nodes' numbers of children.
  [[nodiscard]] std::uint64_t degree_entropy_bits() const;

  /// f^k(element), in O(log n) steps whatever k is.
  [[nodiscard]] std::uint64_t power(std::uint64_t element, std::uint64_t k) const;
  void power_many(std::span<std::uint64_t> elements, std::uint64_t k) const;
  [[nodiscard]] std::uint64_t apply(std::uint64_t element) const { return power(element, 1); }

  /// f^−k(element): every x with f^k(x) = element, ascending.
  [[nodiscard]] std::vector<std::uint64_t> preimages(std::uint64_t element, std::uint64_t k = 1) const;

 private:
  explicit CompressedFunction(std::shared_ptr<const detail::Function> function);

  std::shared_ptr<const detail::Function> function_;
};

}  // namespace psidx
