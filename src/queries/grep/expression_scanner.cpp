#include "queries/grep/expression_scanner.hpp"

#include <fmt/format.h>
#include <re2/re2.h>

#include <algorithm>
#include <charconv>

#include "base/format_message.hpp"
#include "base/unicode.hpp"
#include "base/varint.hpp"
#include "io/stream/characters.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {

std::string shown_pattern(std::string_view pattern) {
  u64 size = std::min<u64>(pattern.size(), 60);
  while (size > 0 && size < pattern.size() && is_continuation_byte(pattern[size])) --size;
  return std::string(pattern.substr(0, size)) + (size < pattern.size() ? "..." : "");
}

bool is_evident_expression(std::string_view pattern) {
  if (pattern.find_first_of("^$|*+?[{\\") == std::string_view::npos) return false;
  static const re2::RE2 evident(
      R"(^\^[^=]|.\$$)"                                       // ^a   a$
      R"(|[^ |]\|[^ |=]|\S \|[^ |=]|[^ |]\| \S)"              // a|b
      R"(|\.[*+?{]|\[\^|\[:[a-z]+:\]|\(\?[a-zA-Z:<=!])"       // .*   [^a]   [:alpha:]   (?i)
      R"(|\\[wWdDsSbB<>.*+?|(){}\[\]^$]|\\[pPx]\{|\\p[A-Z])"  // \w   \.   \p{Greek}
      R"(|\[[^\]]*(?:[a-z]-[a-z]|[A-Z]-[A-Z]|\d-\d|[\xc2-\xf4][\x80-\xbf]+-[\xc2-\xf4])[^\]]*\])"  // [a-z]
      R"(|\[[^\]]+\][A-Za-z\x80-\xff{?]|[\])][*+]$|\]\+[^+=\d]|\)\?)"  // gr[ae]y   [ab]+   (a)?
      R"(|[^ $]\{(?:\d+,?\d*|,\d+)\})"                                 // a{2,3}
      R"(|[^ ?]\?[A-Za-z:\x80-\xff][^=]*$)",                           // colou?r, but not page?id=1
      re2::RE2::Latin1);
  return re2::RE2::PartialMatch({pattern.data(), pattern.size()}, evident);
}

void ExpressionScanner::refuse(std::string_view cause) const {
  throw ArgumentError(message("bad regular expression '{}', at byte {}: {}; for a fixed string, give {}",
                              shown_pattern(pattern_), pattern_.size() - rest.size(), cause,
                              option("regex", false)));
}

bool ExpressionScanner::skip(std::string_view prefix) {
  if (!rest.starts_with(prefix)) return false;
  rest.remove_prefix(prefix.size());
  return true;
}

std::string_view ExpressionScanner::take_before(std::string_view end) {
  const std::string_view taken = take_bytes(rest, rest.find(end));
  if (!skip(end)) refuse(fmt::format("missing {}", end));
  return taken;
}

std::optional<u32> ExpressionScanner::take_number(u64 most_digits, int base) {
  u32 value = 0;
  const char* const last = rest.data() + std::min(rest.size(), most_digits);
  const auto [end, error] = std::from_chars(rest.data(), last, value, base);
  if (error == std::errc::result_out_of_range) refuse("the number is too large");
  if (error != std::errc{}) return {};
  rest.remove_prefix(end - rest.data());
  return value;
}

u32 ExpressionScanner::take_code() {
  const Character character = is_bytes_ ? Character{static_cast<u8>(rest.front())} : first_character(rest);
  rest.remove_prefix(character.size);
  return character.code;
}

bool ExpressionScanner::take_class_escape(CharacterClass& listed) {
  if (const u64 place = rest.empty() ? 6 : std::string_view("wdsWDS").find(rest.front()); place < 6) {
    constexpr std::array names{NamedClass::word, NamedClass::decimal, NamedClass::white_space};
    listed.named.push_back({names[place % 3], place >= 3});
    rest.remove_prefix(1);
    return true;
  }
  if (!rest.starts_with('p') && !rest.starts_with('P')) return false;
  const std::string_view letter = take_bytes(rest, 1);
  const std::string_view name = skip("{") ? take_before("}") : take_bytes(rest, 1);
  const std::string property = fmt::format("\\{}{{{}}}", letter, name);
  // Repeated no times, it is parsed but not compiled.
  if (!re2::RE2(property + "{0}", re2::RE2::Quiet).ok()) {
    refuse(R"(unknown property; name a category, as in \p{Lu}, or a script, as in \p{Greek})");
  }
  listed.properties += property;
  return true;
}

u32 ExpressionScanner::take_hexadecimal(u64 digits) {
  const bool is_braced = skip("{");
  const u64 size = rest.size();
  const std::optional<u32> code = take_number(is_braced ? size : digits, 16);
  if (!code || (is_braced ? !skip("}") : size - rest.size() != digits)) {
    refuse(fmt::format("the escape needs {} hexadecimal digits, or any number of them in braces", digits));
  }
  if (*code > (is_bytes_ ? 0xffU : 0x10ffffU) || (*code >= 0xd800 && *code <= 0xdfff)) {
    refuse("no character has that code");
  }
  return *code;
}

u32 ExpressionScanner::take_escaped_code() {
  if (rest.empty()) refuse("it ends in a backslash");
  if (is_digit(rest.front())) {
    const bool is_octal = rest.starts_with('0') ||
                          (rest.front() < '4' && rest.size() >= 3 && rest.find_first_not_of("01234567") >= 3);
    if (!is_octal) refuse("there are no back-references");
    return take_number(3, 8).value_or(0);
  }
  if (skip("x")) return take_hexadecimal(2);
  if (skip("u")) return take_hexadecimal(4);
  if (skip("U")) return take_hexadecimal(8);
  if (!is_letter(rest.front())) return take_code();
  const char letter = take_bytes(rest, 1).front();
  const u64 place = std::string_view("afnrtv").find(letter);
  if (place == std::string_view::npos) refuse(fmt::format("\\{} has no meaning here", letter));
  return "\a\f\n\r\t\v"[place];
}

bool ExpressionScanner::take_posix_class(CharacterClass& listed) {
  if (skip("[=") || skip("[.")) {
    refuse(R"([[=e=]] and [[.e.]] depend on a locale; list the characters, and write \[ for a bracket)");
  }
  if (!skip("[:")) return false;
  const bool is_negated = skip("^");
  const std::optional<NamedClass> named = posix_class(take_before(":]"));
  if (!named) refuse("no class has that name");
  listed.named.push_back({*named, is_negated});
  return true;
}

CharacterClass ExpressionScanner::take_brackets() {
  CharacterClass listed{.is_negated = skip("^")};
  const std::string_view inside = rest.substr(0, rest.find(']'));
  if (inside.size() > 2 && inside.starts_with(':') && inside.ends_with(':')) {
    refuse(fmt::format("a class needs two pairs of brackets: [[{}]]", shown_pattern(inside)));
  }
  for (bool is_first = true; is_first || !skip("]"); is_first = false) {
    if (rest.empty()) refuse(R"(missing ] (between brackets too, a backslash escapes: write \\ for one))");
    const auto refuse_operator = [&] {
      if (!is_first && (skip("&&") || skip("~~") || skip("--"))) {
        refuse("ripgrep takes &&, -- and ~~ for operations on classes, and GNU grep does not");
      }
    };
    refuse_operator();
    if (take_posix_class(listed)) continue;
    const bool is_escape = skip("\\");
    if (is_escape && take_class_escape(listed)) continue;
    const u32 low = is_escape ? take_escaped_code() : take_code();
    u32 high = low;
    if (rest.size() > 1 && rest[0] == '-' && rest[1] != ']' && rest[1] != '-') {
      rest.remove_prefix(1);
      if (rest.starts_with("[:")) refuse("a range cannot end in a class");
      high = skip("\\") ? take_escaped_code() : take_code();
    }
    if (high < low) refuse("the range runs backwards");
    listed.ranges.push_back({low, u64{high} + 1});
  }
  return listed;
}

}  // namespace psidx::detail
