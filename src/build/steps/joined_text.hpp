#pragma once

#include <vector>

#include "build/parts/text_spool.hpp"
#include "index/shard/shard.hpp"

namespace psidx::detail {

/// Reads the text of a build wherever it lies: its start in finished indexes, and the rest in a spool.
class JoinedText {
 public:
  /// Goes on with some positions of a finished index, which stays open from now on.
  void append(const std::shared_ptr<const Shard>& shard, Range positions);
  /// From any thread. The byte at a terminator's position is arbitrary.
  void read(const TextSpool& rest, u64 first, std::span<char> out) const;

 private:
  struct Piece {
    std::shared_ptr<const Shard> shard;
    /// Where it ends in the shard, and in the text of the build.
    u64 old_end;
    u64 end;
  };

  std::vector<Piece> pieces_;
};

}  // namespace psidx::detail
