#pragma once

#include <map>

#include "index/shard/collection.hpp"

namespace psidx::detail {

/// Unpacks Ψ⁻¹ (index/csa/unpacked_psi.hpp) for a call that reads much text, where the work repays that and
/// the memory allows it. While a shard's table lives, whatever walks its text uses it, on any thread. So a
/// query only says how much it will read, and reads as it always does.
///
/// Tables take at most half of the memory that the process may use. It is for one thread at a time.
class PsiUnpacker {
 public:
  /// Keeps a table alive. It is null where the text is read by other means.
  using Lease = std::shared_ptr<const UnpackedPsi>;

  PsiUnpacker(const Collection& collection, unsigned threads) : collection_(&collection), threads_(threads) {}

  /// Adds to the work on a shard: so many stretches, of so many symbols in all.
  void expect(u64 member, u64 stretches, u64 symbols);
  /// Unpacks the shard, if the work that it has been given is enough, and keeps it so.
  Lease prepare(u64 member);
  /// The same for work that takes the shards in order: it lets go of those before.
  Lease move_on_to(u64 member);

  /// What walking so many steps of a shard will cost, counted in steps of the compressed Ψ⁻¹, if the process
  /// may use so much memory.
  static u64 cost_of(const Shard& shard, u64 steps, u64 memory);

 private:
  struct Work {
    u64 steps = 0;
    Lease table;
    u64 bytes = 0;
    bool lacks_room = false;
  };

  const Collection* collection_;
  unsigned threads_;
  std::map<u64, Work> work_;
};

/// For a pass over the whole of one Csa, with `walk_text`: unpacks it if that is quicker, and takes at most
/// `memory` bytes. Tells in `bytes` what it took.
struct UnpackedForPass {
  UnpackedForPass(const Csa& csa, u64 memory, unsigned threads);

  PsiUnpacker::Lease table;
  u64 bytes = 0;
};

}  // namespace psidx::detail
