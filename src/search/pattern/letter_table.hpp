#pragma once

#include <array>
#include <bitset>
#include <vector>

#include "index/csa/csa.hpp"
#include "search/pattern/spelling.hpp"
#include "succinct/bits/labels.hpp"

namespace psidx::detail {

/// For each byte of some patterns, the symbols of one text that it matches, and how often they occur.
class LetterTable {
 public:
  struct Letter {
    std::bitset<max_label_count> matches;
    /// The first two of the symbols that match, of `symbol_count`.
    std::array<Symbol, 2> symbols{};
    u32 symbol_count = 0;
    /// The share of the text that matches, and the information in a match: lg(1 / share), capped.
    float share = 0;
    float bits = 0;
  };

  /// Knows only the bytes that `patterns` hold.
  LetterTable(const Csa& csa, const Spelling& spelling, std::span<const std::string_view> patterns);

  [[nodiscard]] const Letter& operator[](char byte) const { return letters_[static_cast<u8>(byte)]; }
  /// The number of equally likely symbols that would have the text's entropy.
  [[nodiscard]] double effective_size() const { return effective_size_; }

 private:
  std::vector<Letter> letters_;
  double effective_size_ = 1;
};

}  // namespace psidx::detail
