#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <utility>

#include "psidx/index/index.hpp"

namespace psidx {

/// The textbook operations of a compressed suffix array.
///
/// The text is the records end to end, as they are searched (sequences in capitals, DNA with T for U), each
/// followed by a terminator. Terminators sort below every byte, and among themselves in text order. A row is
/// a suffix's place in sorted order. The forms that take a span replace each element by its answer. A row or
/// position of `size()` or more is an ArgumentError.
class SuffixArray {
 public:
  /// Throws ArgumentError for an index of several shards, each of which has a suffix array of its own.
  explicit SuffixArray(Index index);

  /// Rows, and positions: the symbols and one terminator for each record.
  [[nodiscard]] std::uint64_t size() const;
  /// The position of a record's first byte.
  [[nodiscard]] std::uint64_t start_of(std::uint64_t record) const;
  /// The half-open range of rows that start with exactly these bytes.
  [[nodiscard]] std::pair<std::uint64_t, std::uint64_t> rows(std::string_view pattern) const;

  /// SA: the position of a row's suffix.
  [[nodiscard]] std::uint64_t sa(std::uint64_t row) const;
  void sa(std::span<std::uint64_t> rows) const;
  /// ISA: the row of a position's suffix.
  [[nodiscard]] std::uint64_t isa(std::uint64_t position) const;
  void isa(std::span<std::uint64_t> positions) const;
  /// Ψ: ISA[SA[row] + 1], where the first position follows the last.
  [[nodiscard]] std::uint64_t psi(std::uint64_t row) const;
  void psi(std::span<std::uint64_t> rows) const;
  /// Ψ⁻¹, also known as LF: ISA[SA[row] - 1].
  [[nodiscard]] std::uint64_t psi_inverse(std::uint64_t row) const;
  void psi_inverse(std::span<std::uint64_t> rows) const;

 private:
  Index index_;
};

}  // namespace psidx
