#pragma once

#include <map>
#include <mutex>

#include "search/hits/hit_key.hpp"

namespace psidx::detail {

/// Hands a pattern's matches in one shard to a sink, the same ones each time.
using MatchSource = std::function<void(const MatchSink&)>;

/// Puts in order the hits of one pattern in one shard, when they are too many for one job.
///
/// The hits of each shape are a list of positions, or a bit for each position of the shard if that is
/// smaller. So a shape takes at most 8 bytes a hit, and at most a bit a symbol.
class HitSet {
 public:
  /// Locates all the rows of `source`, which it reads twice.
  HitSet(const Csa& csa, const MatchSource& source, unsigned threads);

  /// How many hits it had at first.
  [[nodiscard]] u64 size() const;

  /// Appends the next `count` keys in order, or all that are left, and a shape for each slot.
  void take(u64 count, std::vector<u64>& keys, std::vector<Shape>& shapes);

 private:
  /// The hits of one shape, read from the front.
  struct Positions {
    u64 expected = 0;
    bool is_bitmap = false;
    Buffer<u64> words;
    u64 next_word = 0;

    /// Drops the first position and returns it, or else `none`.
    u64 pop();
  };
  static constexpr u64 none = ~u64{0};

  void make_room(u64 positions, const MatchSource& source);
  void locate(const Csa& csa, const MatchSource& source, unsigned threads);
  /// From any thread.
  void add(Shape shape, std::span<const u64> positions);
  void sort();

  std::mutex mutex_;
  std::map<Shape, Positions> shapes_;
  /// The least key of each shape that has any left, in the order of the shapes.
  std::vector<std::pair<u64, std::pair<const Shape, Positions>*>> heads_;
};

}  // namespace psidx::detail
