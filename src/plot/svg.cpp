#include "plot/svg.hpp"

#include <fmt/core.h>
#include <utf8proc.h>

#include <array>
#include <vector>

namespace psidx::detail {
namespace {

/// A sans-serif capital's usual width, as a share of the font's size.
constexpr double glyph_width = 0.66;

/// Each character, as XML must have it.
std::vector<std::string_view> xml_characters(std::string_view bytes) {
  std::vector<std::string_view> characters;
  while (!bytes.empty()) {
    utf8proc_int32_t code = -1;
    const auto size = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(bytes.data()),
                                       static_cast<utf8proc_ssize_t>(bytes.size()), &code);
    std::string_view character = bytes.substr(0, size > 0 ? static_cast<std::size_t>(size) : 1);
    bytes.remove_prefix(character.size());
    if (size <= 0 || code < ' ' || (code >= 0x7f && code <= 0x9f) || code == 0xfffe || code == 0xffff) {
      character = "\ufffd";
    }
    if (code == '<') character = "&lt;";
    if (code == '>') character = "&gt;";
    if (code == '&') character = "&amp;";
    characters.push_back(character);
  }
  return characters;
}

}  // namespace

void Svg::rectangle(double x, double y, double width, double height, std::string_view colour) {
  body_ += fmt::format("<rect x='{:.1f}' y='{:.1f}' width='{:.1f}' height='{:.1f}' fill='{}'/>\n", x, y,
                       width, height, colour);
}

void Svg::text(double x, double baseline, std::string_view bytes, const Font& font, double room) {
  std::vector<std::string_view> characters = xml_characters(bytes);
  const auto half = static_cast<std::ptrdiff_t>(room / (glyph_width * font.size) / 2);
  if (std::ssize(characters) > 2 * half + 1) {
    *characters.erase(characters.begin() + half, characters.end() - half - 1) = "\u2026";
  }
  constexpr std::array<std::string_view, 3> anchors{"start", "middle", "end"};
  body_ += fmt::format("<text x='{:.1f}' y='{:.1f}' font-size='{}' fill='{}' text-anchor='{}'{}>", x,
                       baseline, font.size, font.colour, anchors[static_cast<std::size_t>(font.anchor)],
                       font.is_bold ? " font-weight='bold'" : "");
  for (const std::string_view character : characters) body_ += character;
  body_ += "</text>\n";
}

std::string Svg::document(double width, double height) const {
  return fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' width='{0:.0f}' height='{1:.0f}' viewBox='0 0 {0:.0f} "
      "{1:.0f}' "
      "font-family='Helvetica, Arial, sans-serif' shape-rendering='crispEdges'>\n"
      "<rect width='100%' height='100%' fill='white'/>\n{2}</svg>\n",
      width, height, body_);
}

}  // namespace psidx::detail
