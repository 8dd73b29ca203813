#include "io/tables/json_scanner.hpp"

#include <fmt/format.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "io/stream/byte_marks.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/limits.hpp"

namespace psidx::detail {
namespace {

constexpr std::size_t unit_escape_size = 6;

/// For each byte, its place in `bytes`, or -1.
constexpr auto places_in(std::string_view bytes) {
  std::array<std::int8_t, 256> places{};
  places.fill(-1);
  for (std::size_t i = 0; i < bytes.size(); ++i) places[bytes[i]] = static_cast<std::int8_t>(i);
  return places;
}

/// What a backslash and `letter` stand for; 0 if nothing.
char escaped_byte(unsigned char letter) {
  static constexpr auto places = places_in("\"\\/bfnrt");
  return places[letter] < 0 ? '\0' : "\"\\/\b\f\n\r\t"[places[letter]];
}

/// The UTF-16 code unit of the `\uXXXX` that `text` starts with; negative if it starts with none.
inline int escaped_unit(std::string_view text) {
  static constexpr auto values = [] {
    auto places = places_in("0123456789abcdef");
    std::copy_n(&places['a'], 6, &places['A']);
    return places;
  }();
  if (text.size() < unit_escape_size || text[0] != '\\' || text[1] != 'u') return -1;
  const auto digit = [&](std::size_t at) -> int { return values[static_cast<unsigned char>(text[at])]; };
  return digit(2) << 12 | digit(3) << 8 | digit(4) << 4 | digit(5);
}

/// Takes one `\uXXXX`, or two that are a surrogate pair. Gives nothing for a lone surrogate.
std::optional<int> take_escaped_character(std::string_view& text) {
  const int unit = escaped_unit(text);
  text.remove_prefix(unit_escape_size);
  if (unit < 0xd800 || unit > 0xdfff) return unit;
  const int low = escaped_unit(text);
  if (unit >= 0xdc00 || low < 0xdc00 || low > 0xdfff) return std::nullopt;
  text.remove_prefix(unit_escape_size);
  return 0x10000 + ((unit - 0xd800) << 10) + (low - 0xdc00);
}

}  // namespace

char JsonScanner::peek() {
  for (; at_ < json_.size(); ++at_) {
    const char byte = json_[at_];
    if (byte != ' ' && byte != '\t' && !is_line_end(byte)) return byte;
  }
  return 0;
}

bool JsonScanner::take_if(char byte) {
  if (peek() != byte) return false;
  ++at_;
  return true;
}

void JsonScanner::expect(char byte) {
  if (!take_if(byte)) fail_expecting(describe_byte(byte));
}

void JsonScanner::expect_end() {
  peek();
  if (at_ < json_.size()) fail_expecting("the end");
}

std::string_view JsonScanner::take_value() {
  peek();
  const std::size_t start = at_;
  // The brackets that are still to come, in place of recursion, which a small stack could not afford.
  std::string closers;
  do {
    const char first = peek();
    if (first == '{' || first == '[') {
      ++at_;
      closers += first == '{' ? '}' : ']';
      if (closers.size() >= max_json_depth)
        throw JsonFault(fmt::format("the JSON nests deeper than the limit of {}", max_json_depth));
    } else if (first == '"') {
      skip_string();
    } else {
      skip_scalar();
    }
    if ((first != '{' && first != '[') || peek() == closers.back()) {
      for (; !closers.empty() && !take_if(','); closers.pop_back()) expect(closers.back());
    }
    if (closers.ends_with('}')) take_key();
  } while (!closers.empty());
  return json_.substr(start, at_ - start);
}

std::string_view JsonScanner::take_key() {
  if (peek() != '"') fail_expecting("a key in double quotes");
  const std::size_t start = at_;
  skip_string();
  const std::string_view key = json_.substr(start, at_ - start);
  expect(':');
  return key;
}

void JsonScanner::skip_string() {
  const auto is_special = [](auto bytes) { return bytes == '"' || bytes == '\\' || bytes < ' '; };
  std::string_view rest = json_.substr(at_ + 1);
  for (;;) {
    // Python escapes every letter of most scripts, so these come in runs.
    while (escaped_unit(rest) >= 0) rest.remove_prefix(unit_escape_size);
    rest.remove_prefix(count_before(rest, is_special));
    if (rest.size() < 2 || rest[0] != '\\') break;
    if (escaped_byte(rest[1]) != 0) {
      rest.remove_prefix(2);
    } else if (escaped_unit(rest) < 0) {
      break;
    }
  }
  at_ = json_.size() - rest.size();
  if (rest.starts_with('"')) {
    ++at_;
    return;
  }
  if (rest.size() < 2) fail("missing closing quote");
  fail(rest[0] == '\\' ? "a backslash starts no escape"
                       : describe_byte(rest[0]) + " must be escaped in a string");
}

void JsonScanner::skip_scalar() {
  const auto take_one_of = [this](char first, char last) {
    const bool is_there = at_ < json_.size() && json_[at_] >= first && json_[at_] <= last;
    at_ += is_there ? 1 : 0;
    return is_there;
  };
  const auto take = [&](char byte) { return take_one_of(byte, byte); };
  const auto take_digits = [&](std::string_view what) {
    if (!take_one_of('0', '9')) fail_expecting(what);
    while (take_one_of('0', '9')) continue;
  };
  for (const std::string_view word : {"null", "true", "false", "NaN", "Infinity", "-Infinity"}) {
    if (peek() != word.front() || !json_.substr(at_).starts_with(word)) continue;
    at_ += word.size();
    return;
  }
  take('-');
  if (!take('0')) take_digits("a value");
  if (take('.')) take_digits("a digit");
  if (take('e') || take('E')) {
    if (!take('+')) take('-');
    take_digits("a digit");
  }
}

void JsonScanner::fail(std::string_view cause) const {
  throw JsonFault(fmt::format("not valid JSON at byte {}: {}", at_ + 1, cause));
}

void JsonScanner::fail_expecting(std::string_view what) const {
  if (at_ == json_.size()) fail(fmt::format("it ends where {} should be", what));
  fail(fmt::format("{} stands where {} should be",
                   json_[at_] == 0 ? "a zero byte" : describe_byte(json_[at_]), what));
}

bool append_json_string(std::string_view quoted, std::string& text) {
  constexpr int replacement_character = 0xfffd;
  bool is_faithful = true;
  // No escape is shorter than what it stands for.
  const std::size_t start = text.size();
  text.resize(start + quoted.size());
  char* out = &text[start];
  for (std::string_view rest = quoted.substr(1, quoted.size() - 2); !rest.empty();) {
    if (rest[0] != '\\') {
      const std::size_t plain = rest.copy(out, count_before(rest, [](auto bytes) { return bytes == '\\'; }));
      out += plain;
      rest.remove_prefix(plain);
    } else if (rest[1] != 'u') {
      *out++ = escaped_byte(rest[1]);
      rest.remove_prefix(2);
    } else {
      const std::optional<int> character = take_escaped_character(rest);
      is_faithful &= character.has_value();
      out += utf8proc_encode_char(character.value_or(replacement_character),
                                  reinterpret_cast<utf8proc_uint8_t*>(out));
    }
  }
  text.resize(out - text.data());
  return is_faithful;
}

std::string_view describe_json_value(std::string_view value) {
  switch (value.front()) {
    case '"': return "a string";
    case '{': return "an object";
    case '[': return "an array";
    case 'n': return "null";
    case 'N': return "NaN";
    case 't':
    case 'f': return "true or false";
    default: return "a number";
  }
}

}  // namespace psidx::detail
