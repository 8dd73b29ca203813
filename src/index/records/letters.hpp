#pragma once

/// How sequences are folded for searching, and complemented.

#include <algorithm>
#include <array>
#include <span>
#include <string_view>

#include "base/word.hpp"
#include "psidx/index/records.hpp"

namespace psidx::detail {

/// A function from bytes to bytes.
class ByteMap {
 public:
  /// Takes each byte of `from` to the one of `to` at its place, and any other to itself.
  constexpr ByteMap(std::string_view from, std::string_view to) {
    for (u64 byte = 0; byte < images_.size(); ++byte) images_[byte] = static_cast<char>(byte);
    for (u64 i = 0; i < from.size(); ++i) images_[static_cast<u8>(from[i])] = to[i];
  }
  constexpr explicit ByteMap(char (*image_of)(char)) {
    for (u64 byte = 0; byte < images_.size(); ++byte) images_[byte] = image_of(static_cast<char>(byte));
  }

  constexpr char operator()(char byte) const { return images_[static_cast<u8>(byte)]; }
  void apply(std::span<char> bytes) const {
    for (char& byte : bytes) byte = (*this)(byte);
  }

 private:
  std::array<char, 256> images_{};
};

inline constexpr ByteMap unchanged("", "");
inline constexpr ByteMap to_capital("abcdefghijklmnopqrstuvwxyz", "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
inline constexpr ByteMap to_small("ABCDEFGHIJKLMNOPQRSTUVWXYZ", "abcdefghijklmnopqrstuvwxyz");
inline constexpr ByteMap to_dna("abcdefghijklmnopqrstuvwxyzU", "ABCDEFGHIJKLMNOPQRSTTVWXYZT");
inline constexpr ByteMap to_uracil("Tt", "Uu");
/// IUPAC codes too, keeping case, as `samtools faidx -i` does.
inline constexpr ByteMap complement("ACGTURYKMBDHVacgturykmbdhv", "TGCAAYRMKVHDBtgcaayrmkvhdb");

/// From bytes as written to bytes as indexed.
constexpr const ByteMap& folding_for(Content content) {
  if (content == Content::text) return unchanged;
  return content == Content::dna ? to_dna : to_capital;
}

/// Writes the bytes as they are indexed.
void copy_folded(std::string_view written, Content content, char* out);

/// `map` must agree with `complement` on A, C, G and T, which are turned sixteen at a time.
void reverse_complement(std::span<char> bases, const ByteMap& map = complement);

}  // namespace psidx::detail
