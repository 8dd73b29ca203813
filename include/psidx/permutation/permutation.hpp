/// Compressed permutations of 0 … n − 1, after Barbay and Navarro (STACS 2009). docs/permutations.md is the
/// guide. The classes are immutable, cheap to copy, and safe to query from any number of threads. They throw
/// ArgumentError for an index out of range, and then leave a batch as it was.
#pragma once

#include <concepts>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "psidx/open_options.hpp"
#include "psidx/permutation/tree_shape.hpp"

namespace psidx {

namespace detail {
class Cycles;
class Encoding;
}  // namespace detail

/// A bijection π on 0 … size − 1 that answers both ways. The batch forms replace each element by its answer.
template <class P>
concept Permutation = requires(const P permutation, std::uint64_t index, std::span<std::uint64_t> batch) {
  { permutation.size() } -> std::same_as<std::uint64_t>;
  { permutation.apply(index) } -> std::same_as<std::uint64_t>;
  { permutation.invert(index) } -> std::same_as<std::uint64_t>;
  permutation.apply_many(batch);
  permutation.invert_many(batch);
  { permutation.size_in_bits() } -> std::same_as<std::uint64_t>;
};

enum class PermutationEncoder : std::uint8_t {
  automatic,  ///< The smallest of the others.
  runs,       ///< For a few ascending stretches.
  strict,     ///< For long stretches of consecutive values.
  shuffled,   ///< For a few ascending sequences, interleaved.
  packed,     ///< For no order at all: ⌈lg n⌉ bits a value, and shortcuts for π⁻¹.
};

/// "auto", "runs", "strict", "shuffled" or "packed".
std::string_view encoder_name(PermutationEncoder encoder);

struct PermutationOptions {
  PermutationEncoder encoder = PermutationEncoder::automatic;
  TreeShape shape = TreeShape::hu_tucker;
  /// Admits descending runs and subsequences.
  bool monotone = false;
};

class CompressedPermutation {
 public:
  /// The positions from `begin` up to `end`.
  struct Run {
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
  };

  /// π(i) = values[i]. Throws an InputError that names the first repeated or out-of-range value.
  ///
  /// A run starts at each of `cuts`, as well as after each down step. They must be in order; a repeated cut
  /// makes an empty run. Cuts leave `automatic` the choice of `runs` and `strict`.
  explicit CompressedPermutation(std::span<const std::uint64_t> values,
                                 const PermutationOptions& options = {},
                                 std::span<const std::uint64_t> cuts = {});

  /// Maps a file, and checks it. Throws IoError and FormatError.
  static CompressedPermutation open(const std::filesystem::path& path, const OpenOptions& options = {});
  /// Writes atomically, and returns the file's bytes. Replaces a file of another kind, or a read-only one,
  /// only with `force`. The file is no more readable than `source`, from which the values were read.
  std::uint64_t save(const std::filesystem::path& path, bool force = false,
                     const std::filesystem::path& source = {}) const;

  [[nodiscard]] std::uint64_t size() const;
  /// All that queries read, with rank and select support.
  [[nodiscard]] std::uint64_t size_in_bits() const;
  /// Never `automatic`.
  [[nodiscard]] PermutationEncoder encoder() const;

  [[nodiscard]] std::uint64_t apply(std::uint64_t position) const;
  [[nodiscard]] std::uint64_t invert(std::uint64_t value) const;
  void apply_many(std::span<std::uint64_t> positions) const;
  void invert_many(std::span<std::uint64_t> values) const;
  /// π⁻¹ of the values from `first` on, as a block.
  void invert_range(std::uint64_t first, std::span<std::uint64_t> positions) const;

  /// Whether the next three may be called: the encoder is `runs` or `strict`, and reversed nothing.
  [[nodiscard]] bool has_runs() const;
  [[nodiscard]] std::uint64_t run_count() const;
  [[nodiscard]] Run run(std::uint64_t index) const;
  /// The first value above `value` in a run, if it has one.
  [[nodiscard]] std::optional<std::uint64_t> successor(std::uint64_t run, std::uint64_t value) const;

 private:
  explicit CompressedPermutation(std::shared_ptr<const detail::Encoding> encoding);

  std::shared_ptr<const detail::Encoding> encoding_;
};

/// A permutation stored by its cycles, so that any power of it takes one π⁻¹ and one π of their encoding.
class PermutationPowers {
 public:
  /// As for `CompressedPermutation`. The options apply to the list of the cycles' elements.
  explicit PermutationPowers(std::span<const std::uint64_t> values, const PermutationOptions& options = {});

  static PermutationPowers open(const std::filesystem::path& path, const OpenOptions& options = {});
  std::uint64_t save(const std::filesystem::path& path, bool force = false,
                     const std::filesystem::path& source = {}) const;

  [[nodiscard]] std::uint64_t size() const;
  [[nodiscard]] std::uint64_t size_in_bits() const;
  [[nodiscard]] PermutationEncoder encoder() const;
  [[nodiscard]] std::uint64_t cycle_count() const;

  /// π^k(position).
  [[nodiscard]] std::uint64_t power(std::uint64_t position, std::int64_t k) const;
  void power_many(std::span<std::uint64_t> positions, std::int64_t k) const;

  [[nodiscard]] std::uint64_t apply(std::uint64_t position) const { return power(position, 1); }
  [[nodiscard]] std::uint64_t invert(std::uint64_t value) const { return power(value, -1); }
  void apply_many(std::span<std::uint64_t> positions) const { power_many(positions, 1); }
  void invert_many(std::span<std::uint64_t> values) const { power_many(values, -1); }

 private:
  explicit PermutationPowers(std::shared_ptr<const detail::Cycles> cycles);

  std::shared_ptr<const detail::Cycles> cycles_;
};

static_assert(Permutation<CompressedPermutation> && Permutation<PermutationPowers>);

/// Which class opens a file of the permutation kind.
enum class MappingKind : std::uint8_t { permutation, powers, function };

/// Throws IoError and FormatError.
MappingKind mapping_kind(const std::filesystem::path& path);

/// Throws now, before any work, if `save` would refuse `output`, or if that is `input`.
void check_mapping_output(const std::filesystem::path& output, const std::filesystem::path& input,
                          bool force);

}  // namespace psidx
