#pragma once

#include <vector>

#include "store/array.hpp"
#include "succinct/bits/labels.hpp"

namespace psidx::detail {

/// A run-length encoded BWT, which holds the labels until Ψ is encoded. Space: two bytes for each
/// run of up to 128.
class RunLengthBwt {
 public:
  /// A part of the sequence, which any thread may write.
  class Piece {
   public:
    void push_back(Label label, u64 count) {
      if (count == 0) return;
      if (label != label_) flush();
      label_ = label;
      pending_ += count;
      size_ += count;
    }
    [[nodiscard]] u64 size() const { return size_; }

   private:
    friend class RunLengthBwt;
    void flush();

    std::vector<u16> units_;
    Label label_ = 0;
    u64 pending_ = 0;
    u64 size_ = 0;
  };

  explicit RunLengthBwt(u64 label_count) : counts_(label_count) {}

  void append(Piece piece);
  [[nodiscard]] u64 size() const { return size_; }
  [[nodiscard]] u64 bytes() const { return units_.size() * sizeof(u16) + starts_.size() * sizeof(u64); }
  /// It refers to this.
  [[nodiscard]] LabelSource source() const;

 private:
  void read(u64 first, std::span<Label> out) const;

  /// A label above its length less one.
  Buffer<u16> units_;
  /// Where every `units_per_start`th unit starts.
  Buffer<u64> starts_;
  std::vector<u64> counts_;
  u64 size_ = 0;
};

}  // namespace psidx::detail
