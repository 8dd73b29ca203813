#include "queries/grep/character_class.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <mutex>

#include "base/unicode.hpp"

namespace psidx::detail {
namespace {

constexpr u32 end_of_unicode = 0x110000;

constexpr bool is_between(u32 value, u32 first, u32 last) { return value >= first && value <= last; }

/// Letters in circles and squares are symbols by category, but alphabetic by property.
constexpr bool is_enclosed_letter(u32 code) {
  return is_between(code, 0x24b6, 0x24e9) || is_between(code, 0x1f130, 0x1f149) ||
         is_between(code, 0x1f150, 0x1f169) || is_between(code, 0x1f170, 0x1f189);
}

constexpr bool is_no_break_space(u32 code) { return code == 0xa0 || code == 0x2007 || code == 0x202f; }

void append_code_range(Range codes, std::string& syntax) {
  syntax += fmt::format("\\x{{{:x}}}-\\x{{{:x}}}", codes.begin, codes.end - 1);
}

std::string list_members(CharacterClass::Named named, Repertoire repertoire) {
  const bool is_unicode = repertoire == Repertoire::unicode;
  const u32 end = is_unicode ? end_of_unicode : repertoire == Repertoire::bytes ? 0x100 : 0x80;
  std::string syntax;
  u32 begin = 0;
  for (u32 code = 0; code <= end; ++code) {
    if (code < end && ((is_unicode || code < 0x80) && is_in(named.name, code)) != named.is_negated) continue;
    if (begin < code) append_code_range({begin, code}, syntax);
    begin = code + 1;
  }
  return syntax;
}

/// A walk through all of Unicode takes milliseconds, so each list is made once.
const std::string& unicode_members(CharacterClass::Named named) {
  struct List {
    std::once_flag is_made;
    std::string syntax;
  };
  static std::array<std::array<List, 2>, static_cast<u64>(NamedClass::xdigit) + 1> lists;
  List& list = lists[static_cast<u64>(named.name)][named.is_negated ? 1 : 0];
  std::call_once(list.is_made, [&] { list.syntax = list_members(named, Repertoire::unicode); });
  return list.syntax;
}

}  // namespace

std::optional<NamedClass> posix_class(std::string_view name) {
  using enum NamedClass;
  constexpr std::array<std::pair<std::string_view, NamedClass>, 14> classes{{{"alnum", alnum},
                                                                             {"alpha", alpha},
                                                                             {"ascii", ascii},
                                                                             {"blank", blank},
                                                                             {"cntrl", cntrl},
                                                                             {"digit", digit},
                                                                             {"graph", graph},
                                                                             {"lower", lower},
                                                                             {"print", print},
                                                                             {"punct", punct},
                                                                             {"space", space},
                                                                             {"upper", upper},
                                                                             {"word", word},
                                                                             {"xdigit", xdigit}}};
  for (const auto& [known, named] : classes) {
    if (known == name) return named;
  }
  return {};
}

bool is_in(NamedClass named, u32 code) {
  using enum NamedClass;
  if (code >= end_of_unicode) return false;
  const auto point = static_cast<utf8proc_int32_t>(code);
  const utf8proc_category_t category = utf8proc_category(point);
  const bool breaks_lines = category == UTF8PROC_CATEGORY_ZL || category == UTF8PROC_CATEGORY_ZP;
  switch (named) {
    case word:
      return is_in(alnum, code) || category == UTF8PROC_CATEGORY_PC || is_between(code, 0x200c, 0x200d);
    case decimal: return category == UTF8PROC_CATEGORY_ND;
    case white_space: return is_in(space, code) || is_no_break_space(code) || code == 0x85;
    case alnum:
      return (kind_of(code) != CharacterKind::other && category != UTF8PROC_CATEGORY_NO) ||
             is_enclosed_letter(code);
    case alpha: return is_in(alnum, code) && !is_in(digit, code);
    case ascii: return code < 0x80;
    case blank: return code == '\t' || (category == UTF8PROC_CATEGORY_ZS && !is_no_break_space(code));
    case cntrl: return category == UTF8PROC_CATEGORY_CC || breaks_lines;
    case digit: return is_between(code, '0', '9');
    case graph: return is_in(print, code) && !is_in(space, code);
    case lower: return category == UTF8PROC_CATEGORY_LL || utf8proc_toupper(point) != point;
    case print:
      return category != UTF8PROC_CATEGORY_CN && category != UTF8PROC_CATEGORY_CS && !is_in(cntrl, code);
    case punct: return is_in(graph, code) && !is_in(alnum, code);
    case space: return is_in(blank, code) || is_between(code, '\n', '\r') || breaks_lines;
    case upper: return category == UTF8PROC_CATEGORY_LU || utf8proc_tolower(point) != point;
    case xdigit: return is_in(digit, code) || is_between(code | 0x20, 'a', 'f');
  }
  return false;
}

std::vector<std::string> decimal_digits() {
  // Digits come in rows of ten, all in the first two planes.
  constexpr u32 end_of_digits = 0x20000;
  std::vector<std::string> digits;
  for (u32 probe = 9; probe < end_of_digits; probe += 10) {
    if (!is_in(NamedClass::decimal, probe)) continue;
    for (u32 code = probe - 9; code <= probe + 9; ++code) {
      if (is_in(NamedClass::decimal, code)) append_utf8(code, digits.emplace_back());
    }
  }
  std::ranges::sort(digits);
  digits.erase(std::ranges::unique(digits).begin(), digits.end());
  return digits;
}

std::string class_syntax(const CharacterClass& listed, Repertoire repertoire) {
  // No line holds a newline, so listing one changes nothing, and keeps the brackets from being empty.
  std::string members = "\\n" + listed.properties;
  for (const Range codes : listed.ranges) append_code_range(codes, members);
  for (const CharacterClass::Named named : listed.named) {
    members += repertoire == Repertoire::unicode ? unicode_members(named) : list_members(named, repertoire);
  }
  return fmt::format("(?{}:[{}{}])", listed.ignore_case ? "i" : "", listed.is_negated ? "^" : "", members);
}

}  // namespace psidx::detail
