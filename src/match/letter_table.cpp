#include "match/letter_table.hpp"

#include <algorithm>
#include <cmath>

#include "records/letters.hpp"

namespace psidx::detail {
namespace {

/// However rare a letter is, it counts for no more than this when a pattern is cut into pieces.
constexpr float most_bits = 8;

/// The bases of an IUPAC code as bits, from A = 1 to T = 8; none for another byte.
u32 bases_of(char code) {
  constexpr std::string_view codes = "ACMGRSVTWYHKDBN";
  const std::size_t place = codes.find(code);
  return place == std::string_view::npos ? 0 : static_cast<u32>(place) + 1;
}

bool stands_for(char in_pattern, char in_text, Spelling spelling) {
  if (in_pattern == in_text) return true;
  if (spelling == Spelling::caseless) return to_small(in_pattern) == to_small(in_text);
  return spelling == Spelling::iupac && bases_of(in_text) != 0 &&
         (bases_of(in_text) & ~bases_of(in_pattern)) == 0;
}

}  // namespace

LetterTable::LetterTable(const Csa& csa, Spelling spelling, std::span<const std::string_view> patterns)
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
      if (!stands_for(static_cast<char>(byte), alphabet.byte(symbol), spelling)) continue;
      letter.matches[symbol] = true;
      if (letter.symbol_count < letter.symbols.size()) letter.symbols[letter.symbol_count] = symbol;
      ++letter.symbol_count;
      letter.share = std::min(letter.share + shares[symbol], 1.0F);
    }
    letter.bits = letter.share > 0 ? std::min(-std::log2(letter.share), most_bits) : most_bits;
  }
}

}  // namespace psidx::detail
