#include "queries/grep/marked_line.hpp"

#include <algorithm>
#include <ranges>

#include "base/unicode.hpp"
#include "io/stream/characters.hpp"
#include "queries/grep/character_class.hpp"

namespace psidx::detail {
namespace {

constexpr u64 closing_size = 3;
constexpr u64 marks_size = 1 + closing_size;

}  // namespace

void MarkedLine::assign(std::string_view line, bool is_bytes) {
  starts_.clear();
  text_.resize(line.size() * (1 + marks_size));
  char* next = text_.data();
  for (u64 offset = 0; offset < line.size();) {
    const char byte = line[offset];
    const bool is_one_byte = is_bytes || is_ascii(byte);
    const Character character = is_one_byte ? Character{} : first_character(line.substr(offset));
    const bool is_of_word = is_one_byte ? is_letter(byte) || is_digit(byte) || byte == '_'
                                        : is_in(NamedClass::word, character.code);
    const char mark = is_of_word ? 'w' : '\n';
    *next++ = mark;
    starts_.push_back(offset);
    for (const u64 end = offset + character.size; offset < end; ++offset) *next++ = line[offset];
    for (const char each : {'\n', 'x', mark}) *next++ = each;
  }
  starts_.push_back(line.size());
  text_.resize(next - text_.data());
}

Range MarkedLine::from(u64 offset) const {
  const u64 number = std::ranges::lower_bound(starts_, offset) - starts_.begin();
  return {number == 0 ? 0 : starts_[number] + number * marks_size - closing_size, text_.size()};
}

Range MarkedLine::unmarked(Range match) const {
  // A match begins with the closing marks of the character before it, and so rounds up.
  const auto offset_at = [&](u64 place) {
    const auto is_before = [&](u64 number) { return starts_[number] + number * marks_size < place; };
    return starts_[*std::ranges::partition_point(std::views::iota(u64{0}, starts_.size()), is_before)];
  };
  return {offset_at(match.begin), offset_at(match.end)};
}

}  // namespace psidx::detail
