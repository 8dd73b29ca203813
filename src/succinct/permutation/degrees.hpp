#pragma once

/// The numbers of children of a forest's nodes, as sums that can be searched.

#include <variant>

#include "succinct/bits/bit_vector.hpp"
#include "succinct/bits/sparse_set.hpp"

namespace psidx::detail {

/// In unary, a one for each child and a zero after each node: 2.09 bits a node, and one select a query.
class UnaryDegrees {
 public:
  UnaryDegrees() = default;
  explicit UnaryDegrees(std::span<const u64> degrees);

  /// How many nodes there can be, at most.
  [[nodiscard]] u64 capacity() const { return bits_.size(); }
  /// The children of the nodes before `node`, which may equal their number.
  [[nodiscard]] u64 children_before(u64 node) const;
  /// The node that has the child with `child` children before it.
  [[nodiscard]] u64 owner(u64 child) const;

  void fields(Archive& archive) { archive.field("unary", bits_); }

 private:
  BitVector bits_;
};

/// In about their entropy and 0.2 bits a node: blocks of 256 degrees, each coded with range asymmetric
/// numeral systems (Duda, 2013) under one table of frequencies. A query decodes part of one block.
class CodedDegrees {
 public:
  CodedDegrees() = default;
  explicit CodedDegrees(std::span<const u64> degrees);

  [[nodiscard]] u64 capacity() const { return sums_.size() * block_size; }
  [[nodiscard]] u64 children_before(u64 node) const;
  [[nodiscard]] u64 owner(u64 child) const;

  void fields(Archive& archive);

 private:
  class Reader;

  static constexpr u64 block_size = 256;

  void index_slots();

  /// Degree d owns the slots from `first_slots_[d]` up to the next one's, of 4096. 255 stands for any more.
  Array<u16> first_slots_;
  Array<u16> code_;
  SparseSet offsets_;  ///< Of each block in `code_`.
  SparseSet sums_;     ///< The children before each block.

  Array<u8> degree_of_slot_;
};

}  // namespace psidx::detail
