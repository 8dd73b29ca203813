#include "queries/plot/svg.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "base/unicode.hpp"

namespace psidx::detail {
namespace {

/// A sans-serif capital's usual width, as a share of the font's size.
constexpr double glyph_width = 0.66;

using Glyphs = std::vector<std::string_view>;

/// Each character, or U+FFFD where XML cannot hold it.
Glyphs glyphs_of(std::string_view bytes) {
  Glyphs glyphs;
  for (Character character; !bytes.empty(); bytes.remove_prefix(character.size)) {
    character = first_character(bytes);
    const auto code = character.code;
    const bool is_invalid = character.size == 1 && static_cast<u8>(bytes[0]) >= 0x80;
    const bool is_control = code < ' ' || (code >= 0x7f && code <= 0x9f) || code == 0xfffe || code == 0xffff;
    glyphs.push_back(is_invalid || is_control ? "\ufffd" : bytes.substr(0, character.size));
  }
  return glyphs;
}

std::size_t glyphs_within(double room, const Svg::Font& font) {
  return 2 * static_cast<std::size_t>(room / (glyph_width * font.size) / 2) + 1;
}

std::string spelled_out(std::span<const std::string_view> glyphs) {
  std::string text;
  for (const std::string_view glyph : glyphs) text += glyph;
  return text;
}

std::string without_middle(std::span<const std::string_view> glyphs, std::size_t most) {
  if (glyphs.size() <= most) return spelled_out(glyphs);
  return spelled_out(glyphs.first((most - 1) / 2)) + "\u2026" + spelled_out(glyphs.last((most - 1) / 2));
}

/// A name's start and end, and between them what lies round the glyph `telling`.
std::string keeping(std::span<const std::string_view> glyphs, std::size_t telling, std::size_t most) {
  if (glyphs.size() <= most) return spelled_out(glyphs);
  const std::size_t edge = most / 5;
  const std::size_t middle = most - 2 * edge - 2;
  const std::size_t first =
      std::clamp(telling - std::min(telling, middle / 2), edge, glyphs.size() - edge - middle);
  return spelled_out(glyphs.first(edge)) + "\u2026" + spelled_out(glyphs.subspan(first, middle)) + "\u2026" +
         spelled_out(glyphs.last(edge));
}

}  // namespace

std::vector<std::string> Svg::distinct_labels(std::span<const std::string> names, const Font& font,
                                              double room) {
  const std::size_t most = glyphs_within(room, font);
  std::vector<Glyphs> glyphs;
  std::vector<std::string> short_forms;
  for (const std::string& name : names)
    short_forms.push_back(without_middle(glyphs.emplace_back(glyphs_of(name)), most));

  std::vector<std::string> labels = short_forms;
  std::map<std::string, std::size_t> uses;
  for (std::size_t i = 0; i < names.size(); ++i) {
    // Where it parts from the look-alike that it follows longest.
    std::ptrdiff_t telling = -1;
    for (std::size_t other = 0; other < names.size(); ++other) {
      if (short_forms[other] != short_forms[i] || glyphs[other] == glyphs[i]) continue;
      telling = std::max(telling, std::ranges::mismatch(glyphs[i], glyphs[other]).in1 - glyphs[i].begin());
    }
    if (telling >= 0) labels[i] = keeping(glyphs[i], static_cast<std::size_t>(telling), most);
    ++uses[labels[i]];
  }
  // Those that are alike even so get their numbers.
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (uses[labels[i]] == 1) continue;
    const std::string number = fmt::format(" ({})", i + 1);
    labels[i] = without_middle(glyphs_of(labels[i]), most - number.size()) + number;
  }
  return labels;
}

void Svg::rectangle(double x, double y, double width, double height, std::string_view colour) {
  body_ += fmt::format("<rect x='{:.1f}' y='{:.1f}' width='{:.1f}' height='{:.1f}' fill='{}'/>\n", x, y,
                       width, height, colour);
}

void Svg::text(double x, double baseline, std::string_view bytes, const Font& font, double room) {
  constexpr std::array<std::string_view, 3> anchors{"start", "middle", "end"};
  body_ += fmt::format(
      "<text x='{:.1f}' y='{:.1f}' font-size='{}' fill='{}' text-anchor='{}'{}{}>", x, baseline, font.size,
      font.colour, anchors[static_cast<std::size_t>(font.anchor)], font.is_bold ? " font-weight='bold'" : "",
      font.is_slanted ? fmt::format(" transform='rotate(-45 {:.1f} {:.1f})'", x, baseline) : "");
  for (const char byte : without_middle(glyphs_of(bytes), glyphs_within(room, font))) {
    body_ += byte == '<' ? "&lt;" : byte == '>' ? "&gt;" : byte == '&' ? "&amp;" : std::string(1, byte);
  }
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

OutputFile plot_output(const std::filesystem::path& path, std::span<const std::filesystem::path> sources) {
  return {path, "<svg xmlns='http://www.w3.org/2000/svg' width='", sources};
}

}  // namespace psidx::detail
