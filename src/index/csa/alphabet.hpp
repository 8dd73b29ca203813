#pragma once

#include <array>
#include <bitset>

#include "store/archive.hpp"
#include "succinct/bits/labels.hpp"

namespace psidx::detail {

/// A run of Ψ: 0 ends a string, and the bytes that occur are numbered from 1, in order.
using Symbol = u32;
inline constexpr Symbol terminator = 0;

class Alphabet {
 public:
  Alphabet() = default;
  explicit Alphabet(const std::bitset<256>& bytes);

  /// The number of symbols, the terminator included.
  [[nodiscard]] u32 size() const { return static_cast<u32>(bytes_.size()) + 1; }
  /// `terminator` for a byte that does not occur.
  [[nodiscard]] Symbol symbol(char byte) const {
    const Symbol found = symbols_[static_cast<u8>(byte)];
    return found == no_label ? terminator : found;
  }
  [[nodiscard]] const LabelsOfBytes& symbols() const { return symbols_; }
  [[nodiscard]] char byte(Symbol symbol) const { return bytes_of_symbols_[std::min<Symbol>(symbol, 256)]; }
  /// The same as a table, for inner loops.
  [[nodiscard]] const char* bytes_of_symbols() const { return bytes_of_symbols_.data(); }

  void fields(Archive& archive);

 private:
  void number_bytes();

  Array<u8> bytes_;
  LabelsOfBytes symbols_{};
  std::array<char, 257> bytes_of_symbols_{};
};

}  // namespace psidx::detail
