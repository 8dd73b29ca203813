#pragma once

#include <optional>
#include <vector>

#include "succinct/permutation/degrees.hpp"

namespace psidx::detail {

/// An ordered forest with level ancestors and level descendants, in little more than its degree entropy.
///
/// Nodes are numbered level by level, so the roots come first, the children of a range are a range, and the
/// degrees alone give the shape. To cross many levels at once, every 32nd level is marked, starting where
/// that marks the fewest nodes. Those form the next tier: a forest of the same kind, at most a 32nd of the
/// size. A query takes fewer than 64 single steps in each of O(log n) tiers.
class Forest {
 public:
  /// How far a climb came, and the steps that were left at a root.
  struct Climb {
    u64 node = 0;
    u64 steps_left = 0;
  };

  Forest() = default;
  /// The number of children of each node, in level order.
  explicit Forest(std::vector<u64> degrees);

  [[nodiscard]] u64 size() const { return tiers_.front().size; }
  [[nodiscard]] u64 root_count() const { return tiers_.front().roots; }
  /// The depth of the deepest node.
  [[nodiscard]] u64 height() const { return height_; }

  [[nodiscard]] Climb climb(u64 node, u64 steps) const { return climb(0, node, steps); }
  /// The descendants, `steps` levels down, of some nodes of one level.
  [[nodiscard]] Range descend(Range nodes, u64 steps) const { return descend(0, nodes, steps); }

  void fields(Archive& archive);

 private:
  static constexpr u64 stride = 32;
  static constexpr u64 max_tiers = 9;

  struct Tier {
    u64 size = 0;
    u64 roots = 0;
    std::variant<UnaryDegrees, CodedDegrees> degrees;
    /// The first node of each marked level, here and in the next tier; the latter ends with that tier's size.
    SparseSet marked_here;
    SparseSet marked_next;

    [[nodiscard]] u64 parent(u64 node) const;
    [[nodiscard]] Range children(Range nodes) const;
    /// The node's number in the next tier, if its level is marked.
    [[nodiscard]] std::optional<u64> to_next(u64 node) const;
    [[nodiscard]] u64 from_next(u64 node) const;
    [[nodiscard]] Range clamp(Range nodes) const;

    void fields(Archive& archive);
  };

  /// Adds a tier, and returns the degrees of the next, if one is needed.
  std::vector<u64> add_tier(std::span<const u64> degrees);
  [[nodiscard]] Climb climb(u64 tier, u64 node, u64 steps) const;
  [[nodiscard]] Range descend(u64 tier, Range nodes, u64 steps) const;

  u64 height_ = 0;
  std::vector<Tier> tiers_;
};

}  // namespace psidx::detail
