#pragma once

#include "index/text_copy/factor_text.hpp"
#include "index/text_copy/packed_bases.hpp"
#include "psidx/index/records.hpp"

namespace psidx::detail {

/// The bytes as they are, for a text that has no factors to speak of. With no bytes, it is no copy at all.
class PlainBytes {
 public:
  PlainBytes() = default;
  explicit PlainBytes(Buffer<char> bytes) : bytes_(std::move(bytes)) {}

  [[nodiscard]] u64 size() const { return bytes_.size(); }
  void read(std::span<const Range> stretches, char* out) const {
    for (const Range stretch : stretches)
      out = std::copy_n(bytes_.data() + stretch.begin, stretch.size(), out);
  }
  void fields(Archive& archive) { archive.field("bytes", bytes_); }

 private:
  Array<char> bytes_;
};

/// What a terminator's position reads as: a byte that costs the copy little.
constexpr char terminator_filler(Content content) { return content == Content::dna ? 'A' : '\n'; }

/// A shard's text as it is indexed, position for position, in a form that is read with no walk over Ψ.
class TextCopy {
 public:
  using Layout = std::variant<PlainBytes, PackedBases, FactorText>;

  TextCopy() = default;
  explicit TextCopy(Layout layout) : layout_(std::move(layout)) {}

  [[nodiscard]] const Layout& layout() const { return layout_; }
  /// Positions, terminators included; 0 if there is no copy.
  [[nodiscard]] u64 size() const {
    return std::visit([](const auto& layout) { return layout.size(); }, layout_);
  }
  /// Writes the stretches, which end within `size()`, end to end. Damage gives wrong bytes, and no worse.
  void read(std::span<const Range> stretches, std::span<char> out) const {
    std::visit([&](const auto& layout) { layout.read(stretches, out.data()); }, layout_);
  }

  void fields(Archive& archive) { archive.field("text", layout_); }

 private:
  Layout layout_;
};

}  // namespace psidx::detail
