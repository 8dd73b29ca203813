#include "words/character_table.hpp"

#include <ranges>

#include "base/unicode.hpp"

namespace psidx::detail {
namespace {

/// The blocks of Unicode's Blocks.txt whose letters and numbers are Han, kana, Thai, Lao, Khmer or Myanmar.
constexpr std::array<Range, 16> unspaced_blocks{{
    {0x0e00, 0x0f00},    // Thai and Lao.
    {0x1000, 0x10a0},    // Myanmar.
    {0x1780, 0x1800},    // Khmer.
    {0x3000, 0x3100},    // Iteration marks and Han numerals, hiragana and katakana.
    {0x31f0, 0x3200},    // Small katakana.
    {0x3400, 0x4dc0},    // Han.
    {0x4e00, 0xa000},    // Han.
    {0xa9e0, 0xaa00},    // Myanmar.
    {0xaa60, 0xaa80},    // Myanmar.
    {0xf900, 0xfb00},    // Han.
    {0xff66, 0xffa0},    // Half-width katakana.
    {0x116d0, 0x11700},  // Myanmar.
    {0x16fe2, 0x16fe4},  // Han iteration marks.
    {0x16ff0, 0x17000},  // Han.
    {0x1aff0, 0x1b170},  // Old kana.
    {0x20000, 0x40000},  // Han: two whole planes.
}};

/// Unicode leaves planes 4 to 13 empty, and 15 and 16 to private use.
constexpr std::array<Range, 2> used_planes{{{0, 0x40001}, {0xe0000, 0xe1000}}};

/// How many of the sorted values lie below `bound`.
u64 count_below(const PackedInts& values, u64 bound) {
  const auto places = std::views::iota(u64{0}, values.size());
  return std::ranges::partition_point(places, [&](u64 place) { return values[place] < bound; }) -
         places.begin();
}

}  // namespace

Role current_role(u32 code) {
  const CharacterKind kind = kind_of(code);
  if (kind != CharacterKind::letter_or_number)
    return kind == CharacterKind::mark ? Role::mark : Role::separator;
  const auto* const block = std::ranges::upper_bound(unspaced_blocks, code, {}, &Range::end);
  return block != unspaced_blocks.end() && block->begin <= code ? Role::unspaced_letter : Role::letter;
}

const CharacterTable& CharacterTable::current() {
  static const CharacterTable table = [] {
    std::vector<u64> stretches{0};
    for (const Range plane : used_planes) {
      for (auto code = static_cast<u32>(plane.begin); code < plane.end; ++code) {
        const auto role = static_cast<u64>(current_role(code));
        if (role != stretches.back() % 4) stretches.push_back(u64{code} * 4 + role);
      }
    }
    std::vector<u64> unfolded;
    std::vector<u64> folded;
    for (u32 code = 0; code < end_of_cased_characters; ++code) {
      const std::u32string codes = folded_fully(code);
      if (codes.front() == code && codes.size() == 1) continue;
      unfolded.insert(unfolded.end(), codes.size(), code);
      folded.insert(folded.end(), codes.begin(), codes.end());
    }
    CharacterTable made;
    made.stretches_ = PackedInts(stretches);
    made.unfolded_ = PackedInts(unfolded);
    made.folded_ = PackedInts(folded);
    return made;
  }();
  return table;
}

Role CharacterTable::role(u32 code) const {
  const u64 count = count_below(stretches_, (u64{code} + 1) * 4);
  return count == 0 || code == Character::invalid ? Role::separator
                                                  : static_cast<Role>(stretches_[count - 1] % 4);
}

std::u32string CharacterTable::folded(u32 code) const {
  std::u32string codes;
  for (u64 i = count_below(unfolded_, code); i < unfolded_.size() && unfolded_[i] == code && codes.size() < 3;
       ++i) {
    codes += static_cast<char32_t>(folded_[i]);
  }
  if (codes.empty()) codes += static_cast<char32_t>(code);
  return codes;
}

void CharacterTable::fields(Archive& archive) {
  archive.field("stretches", stretches_);
  archive.field("unfolded", unfolded_);
  archive.field("folded", folded_);
}

}  // namespace psidx::detail
