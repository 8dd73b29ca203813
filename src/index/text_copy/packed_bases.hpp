#pragma once

#include <string_view>
#include <vector>

#include "index/records/growing_set.hpp"

namespace psidx::detail {

/// DNA at two bits a base. Any byte but A, C, G and T is an exception, and those are listed apart, in runs.
///
/// Space: 2 bits a position, and about 4 bytes for each run. A short read touches one or two cache lines.
class PackedBases {
 public:
  /// No run crosses a multiple of this, so pieces of such a length can be encoded apart.
  static constexpr u64 longest_run = 256;

  /// A stretch of the text, encoded.
  struct Piece {
    struct Run {
      u32 last;
      u16 fill;
    };

    void encode(std::string_view bytes);

    std::vector<u8> codes;
    std::vector<Run> runs;
  };

  class Builder {
   public:
    explicit Builder(u64 size)
        : size_(size), codes_(ceil_div(size, 4)), mixed_blocks_(size / block_size / 8 + 1) {}
    /// Each piece but the last covers a multiple of `longest_run` positions.
    void append(const Piece& piece);
    [[nodiscard]] u64 run_count() const { return fills_.size(); }
    PackedBases finish() &&;

   private:
    u64 size_;
    u64 filled_ = 0;
    Buffer<u8> codes_;
    GrowingSet lasts_;
    Buffer<u16> fills_;
    Buffer<u8> mixed_blocks_;
  };

  [[nodiscard]] u64 size() const { return size_; }
  /// Writes the stretches, which end within `size()`, end to end.
  void read(std::span<const Range> stretches, char* out) const;

  void fields(Archive& archive);

 private:
  static constexpr u64 block_size = 4 * longest_run;

  [[nodiscard]] bool may_have_exceptions(Range stretch) const;
  void unpack(Range stretch, char* out) const;
  void restore_exceptions(Range stretch, char* out) const;

  u64 size_ = 0;
  Array<u8> codes_;
  /// For each run of exceptions, its last position, and 256 × (its length - 1) + its byte.
  SparseSet lasts_;
  Array<u16> fills_;
  /// A bit for each block, set if it has an exception. Most reads need look no further.
  Array<u8> mixed_blocks_;
};

}  // namespace psidx::detail
