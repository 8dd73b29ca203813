#include "search/pattern/letter_table.hpp"

#include <algorithm>
#include <cmath>

namespace psidx::detail {
namespace {

/// However rare a letter is, it counts for no more than this when a pattern is cut into pieces.
constexpr float most_bits = 8;

}  // namespace

LetterTable::LetterTable(const Csa& csa, const Spelling& spelling, std::span<const std::string_view> patterns)
    : letters_(256) {
  const Alphabet& alphabet = csa.alphabet();
  std::vector<float> shares(alphabet.size());
  double entropy = 0;
  for (Symbol symbol = 1; symbol < alphabet.size(); ++symbol) {
    shares[symbol] = static_cast<float>(csa.psi().run(symbol).size()) / static_cast<float>(csa.size());
    if (shares[symbol] > 0) entropy -= shares[symbol] * std::log2(shares[symbol]);
  }
  effective_size_ = std::max(2.0, std::exp2(entropy));

  std::array<bool, 256> is_used{};
  for (const std::string_view pattern : patterns) {
    for (const char byte : pattern) is_used[static_cast<u8>(byte)] = true;
  }
  for (u32 byte = 0; byte < is_used.size(); ++byte) {
    if (!is_used[byte]) continue;
    Letter& letter = letters_[byte];
    for (Symbol symbol = 1; symbol < alphabet.size(); ++symbol) {
      if (!spelling.matches(static_cast<char>(byte), alphabet.byte(symbol))) continue;
      letter.matches[symbol] = true;
      if (letter.symbol_count < letter.symbols.size()) letter.symbols[letter.symbol_count] = symbol;
      ++letter.symbol_count;
      letter.share = std::min(letter.share + shares[symbol], 1.0F);
    }
    letter.bits = letter.share > 0 ? std::min(-std::log2(letter.share), most_bits) : most_bits;
  }
}

}  // namespace psidx::detail
