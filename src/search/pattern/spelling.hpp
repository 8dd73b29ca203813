/// What each byte of a pattern stands for.
///
/// A matcher sees one byte for each position of a pattern. In sequences, the bytes past ASCII are not
/// letters:
///
///     0x81 to 0x8f    an IUPAC code that always counts as one; its bases are bits, from A = 1 to T = 8
///     0x90 + 2k       class k of the batch, such as [CT]
///     0x91 + 2k       the complement of that class
#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>
#include <vector>

#include "index/records/letters.hpp"
#include "io/stream/byte_marks.hpp"
#include "psidx/index/hits.hpp"

namespace psidx::detail {

/// In a checked pattern, an N (in protein, an X) that matches only itself.
inline constexpr char no_call = '\x15';
inline constexpr u32 first_code_byte = 0x80;
inline constexpr u32 first_class_byte = 0x90;
inline constexpr u32 max_classes = (256 - first_class_byte) / 2;

constexpr char class_byte(u64 number) { return static_cast<char>(first_class_byte + 2 * number); }

/// Takes a letter, or a class such as [CT], off a checked pattern of sequence, which is not empty.
constexpr std::string_view take_position(std::string_view& pattern) {
  const std::size_t size = pattern.starts_with('[') ? std::min(pattern.find(']'), pattern.size() - 1) + 1 : 1;
  return std::exchange(pattern, pattern.substr(size)).substr(0, size);
}

constexpr u64 position_count(std::string_view pattern) {
  u64 count = 0;
  for (; !pattern.empty(); ++count) take_position(pattern);
  return count;
}

/// The IUPAC code of each set of bases as bits, from A = 1 to T = 8. The empty set has none, and gets N.
inline constexpr std::string_view code_of_bases = "NACMGRSVTWYHKDBN";

/// The bases of a capital IUPAC code; none for another byte.
constexpr u32 bases_of(char code) {
  const std::size_t place = code_of_bases.find(code, 1);
  return place == std::string_view::npos ? 0 : static_cast<u32>(place);
}

/// The byte that stands for a capital IUPAC code, whether or not the pattern's other letters are codes.
constexpr char as_code(char code) { return static_cast<char>(first_code_byte + bases_of(code)); }

/// `complement`, for the bytes of classes and codes too.
constexpr char complement_in_pattern(char byte) {
  const u32 value = static_cast<u8>(byte);
  if (value < first_code_byte) [[likely]]
    return complement(byte);
  if (value >= first_class_byte) return static_cast<char>(value ^ 1);
  return static_cast<char>(first_code_byte | (value & 1) << 3 | (value & 2) << 1 | (value & 4) >> 1 |
                           (value & 8) >> 3);
}

/// Whether `is_odd` holds for none of the bytes.
template <class Test>
bool has_none(std::string_view pattern, Test is_odd) {
  if (pattern.size() >= 16 || pattern.size() < 8) return count_before(pattern, is_odd) == pattern.size();
  std::array<char, 16> both_ends{};
  std::memcpy(both_ends.data(), pattern.data(), 8);
  std::memcpy(both_ends.data() + 8, pattern.data() + pattern.size() - 8, 8);
  return mark_sixteen(both_ends.data(), is_odd) == 0;
}

/// Whether the pattern is of the commonest kind, which needs no closer look: bases, capitals of residues, or
/// ASCII text.
inline bool is_plain(std::string_view pattern, Content content) {
  if (content == Content::text) return has_none(pattern, [](auto bytes) { return bytes >= 0x80; });
  if (content == Content::dna) {
    return has_none(pattern, [](auto bytes) {
      const decltype(bytes) small = bytes | 0x20;
      return small != 'a' && small != 'c' && small != 'g' && small != 't';
    });
  }
  return has_none(pattern, [](auto bytes) {
    return bytes < 'A' || bytes > 'Y' || bytes == 'X' || bytes == 'B' || bytes == 'J';
  });
}

/// `[CT]`, or with `is_negated` `[^CT]`.
struct LetterClass {
  /// A bit for each capital, from A = 1.
  u32 letters = 0;
  bool is_negated = false;

  friend bool operator==(const LetterClass&, const LetterClass&) = default;
};

class Spelling {
 public:
  /// Each byte stands for itself.
  Spelling() = default;
  /// Of the options it reads `iupac`, `il` and `ignore_case`. There are at most `max_classes` classes.
  Spelling(Content content, const SearchOptions& options, std::vector<LetterClass> classes = {});

  /// Whether each letter of the pattern stands for itself alone, so that an exact search will do.
  [[nodiscard]] bool is_literal(std::string_view pattern) const;
  /// Both bytes are folded, as `folding_for` says.
  [[nodiscard]] bool matches(char in_pattern, char in_text) const;

 private:
  [[nodiscard]] bool letter_matches(char in_pattern, char in_text) const;
  [[nodiscard]] bool class_matches(const LetterClass& letter_class, char in_text) const;

  Content content_ = Content::text;
  bool has_codes_ = false;
  bool il_ = false;
  bool is_caseless_ = false;
  std::vector<LetterClass> classes_;
};

}  // namespace psidx::detail
