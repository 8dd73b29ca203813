#pragma once

#include "search/context/context.hpp"

namespace psidx::detail {

/// Reads the contexts of a batch of hits in one shard: round the origin of a circle, and by characters if
/// asked.
class HitContexts {
 public:
  enum class Unit : u8 {
    byte,
    byte_of_utf8,  ///< A character that a flank would cut is left out.
    character,
  };

  /// Forgets the hits so far.
  void begin(Flanks flanks, Unit unit);
  /// On a circle, `match` may run past the record's end, and each flank is at most one turn. The last two are
  /// as for `Window`.
  void add(Range record, bool is_circle, Range match, bool reverse, std::optional<Row> row,
           std::string_view exact_pattern);
  /// One for each hit, in order. They point into `text`.
  std::span<const ContextView> read(const Shard& shard, std::vector<char>& text);

 private:
  struct Sizes {
    u64 left;
    u64 match;
    u64 right;
  };

  Flanks flanks_;
  Unit unit_ = Unit::byte;
  Flanks bytes_;
  /// A context that goes round a circle takes several.
  std::vector<Window> windows_;
  std::vector<Sizes> sizes_;
  std::vector<ContextView> contexts_;
};

}  // namespace psidx::detail
