#pragma once

#include "index/text_copy/codebook.hpp"
#include "succinct/bits/packed_ints.hpp"

namespace psidx::detail {

/// A text as 16-bit codes, each of which stands for a factor of up to 16 bytes: a variable-to-fixed code.
///
/// Decoding is one vector move a factor, and needs nothing of what came before. No factor crosses a multiple
/// of 256 bytes, and the first code of each such block is listed, so a short read costs a hundredth of what a
/// frame of a general compressor would.
///
/// Space: about 3 bits a symbol of prose or code, and 5 of protein.
class FactorText {
 public:
  static constexpr u64 block_size = Codebook::block_size;

  class Builder {
   public:
    explicit Builder(u64 size) : size_(size), starts_(bits_for(size)) { starts_.push_back(0); }
    /// Each piece but the last is whole blocks.
    void append(const Codebook::Cut& piece);
    [[nodiscard]] u64 code_count() const { return codes_.size(); }
    FactorText finish(const Codebook& book) &&;

   private:
    u64 size_;
    Buffer<u16> codes_;
    PackedInts::Builder starts_;
  };

  [[nodiscard]] u64 size() const { return size_; }
  /// Writes the stretches, which end within `size()`, end to end.
  void read(std::span<const Range> stretches, char* out) const;

  void fields(Archive& archive);

 private:
  /// Writes the factors that overlap `wanted`, which are offsets in `block`, at their offsets from `out`. It
  /// may write a factor's length past them.
  void decode(u64 block, Range wanted, char* out) const;

  u64 size_ = 0;
  Array<FactorBytes> factors_;
  /// Each factor's length, less one.
  Array<u8> lengths_;
  Array<u16> codes_;
  /// Each block's first code, and then how many there are.
  PackedInts starts_;
};

}  // namespace psidx::detail
