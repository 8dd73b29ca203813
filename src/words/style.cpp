#include "words/style.hpp"

#include "base/varint.hpp"

namespace psidx::detail {
namespace {

constexpr char patch_mark = 'x';

}  // namespace

void make_style(Token token, std::string_view folded, std::string& style) {
  style = token.separator;
  if (token.word == folded) return;
  const std::string_view kept = folded.substr(0, token.word.size());
  style.push_back(patch_mark);
  append_varint(style, folded.size() - kept.size());
  const std::size_t mask = style.size();
  style += token.word;
  for (std::size_t i = 0; i < kept.size(); ++i) style[mask + i] ^= kept[i];
  while (style.size() > mask && style.back() == '\0') style.pop_back();
}

std::size_t append_styled(std::string_view folded, std::string_view style, std::string& text) {
  const std::string_view separator = take_bytes(style, std::ranges::find(style, patch_mark) - style.begin());
  text += separator;
  const std::size_t start = text.size();
  if (!take_bytes(style, 1).empty()) folded.remove_suffix(std::min<u64>(take_varint(style), folded.size()));
  text += folded;
  if (style.size() > folded.size()) text.resize(start + style.size());
  for (std::size_t i = 0; i < style.size(); ++i) text[start + i] ^= style[i];
  return separator.size();
}

}  // namespace psidx::detail
