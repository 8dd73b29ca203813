#include "io/patterns/notation.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "base/unicode.hpp"
#include "io/stream/characters.hpp"

namespace psidx::detail {
namespace {

std::string expand_notation(std::string_view source) {
  std::string syntax = "(?s)";
  for (const char sign : source) {
    switch (sign) {
      case ' ': syntax += R"([\s\v\x1a\pZ\x{ad}\x{200b}-\x{200f}\x{202a}-\x{202e}\x{2060}\x{feff}])"; break;
      case '~': syntax += R"([\p{Pd}−])"; break;
      case '\'': syntax += "['`´ʹʼ‘’‛′＇]"; break;
      default: syntax += sign;
    }
  }
  return syntax;
}

}  // namespace

Notation::Notation(std::string_view source) : regex_(expand_notation(source)) {}

NotationMatch Notation::match(std::string_view text, re2::RE2::Anchor anchor) const {
  const re2::StringPiece piece(text.data(), text.size());
  std::array<re2::StringPiece, 2> found;
  // Most tries fail, which RE2 tells soonest when it need find no group.
  if (!regex_.Match(piece, 0, text.size(), anchor, nullptr, 0)) return {};
  regex_.Match(piece, 0, text.size(), anchor, found.data(), found.size());
  return {{found[0].data(), found[0].size()}, {found[1].data(), found[1].size()}};
}

u64 typed_number(std::string_view text) {
  u64 number = 0;
  for (Character digit; !text.empty(); text.remove_prefix(digit.size)) {
    digit = first_character(text);
    // Plain and subscript digits both have their value in the last four bits.
    if (digit.size > 1 || is_digit(text[0])) number = std::min(10 * number + digit.code % 16, u64{1} << 48);
  }
  return number;
}

}  // namespace psidx::detail
