#include "context.hpp"

#include <utf8proc.h>

#include <algorithm>

namespace psidx::python {
namespace {

struct Character {
  std::size_t begin;
  std::size_t end;
};

/// The character that a cut before `place` would divide; an empty one, at `place`, if there is none.
Character divided_at(std::string_view text, std::size_t place) {
  for (std::size_t begin = place - std::min<std::size_t>(place, character_margin); begin < place; ++begin) {
    utf8proc_int32_t code = 0;
    const auto size = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(&text[begin]),
                                       static_cast<utf8proc_ssize_t>(text.size() - begin), &code);
    if (size > 0 && begin + size > place) return {begin, begin + size};
  }
  return {place, place};
}

}  // namespace

Context with_whole_characters(const ContextView& context, Flanks flanks, bool is_inexact) {
  const std::string text = std::string(context.left).append(context.match).append(context.right);
  Character match{context.left.size(), context.left.size() + context.match.size()};
  const std::size_t begin = divided_at(text, match.begin - std::min(match.begin, flanks.before)).end;
  const std::size_t end = divided_at(text, match.end + std::min(context.right.size(), flanks.after)).begin;
  if (is_inexact) match = {divided_at(text, match.begin).begin, divided_at(text, match.end).end};
  const auto part = [&](std::size_t from, std::size_t to) {
    return text.substr(from, to - std::min(from, to));
  };
  return {part(begin, match.begin), part(match.begin, match.end), part(match.end, end)};
}

}  // namespace psidx::python
