#pragma once

/// Characters of UTF-8, their cases and their normal forms, from utf8proc's tables.
///
/// Text need not be valid. A byte that belongs to no valid sequence is a character of its own, which has no
/// case and no other form.

#include <string>
#include <string_view>
#include <vector>

#include "base/word.hpp"

namespace psidx::detail {

inline constexpr u64 max_character_size = 4;

struct Character {
  static constexpr u32 invalid = ~u32{0};

  u32 code = invalid;
  u32 size = 1;
};

constexpr bool is_ascii(char byte) { return static_cast<u8>(byte) < 0x80; }
/// Whether a byte can only go on with a character that another has begun.
constexpr bool is_continuation_byte(char byte) { return (static_cast<u8>(byte) & 0xc0) == 0x80; }

/// For both, `text` is not empty.
Character first_character(std::string_view text);
Character last_character(std::string_view text);

/// The size of the longest start of `text` that is valid.
u64 valid_utf8_size(std::string_view text);
bool is_valid_utf8(std::string_view text);
void append_utf8(u32 code, std::string& text);

/// The general categories L and N, M, and all the others.
enum class CharacterKind : u8 { other, letter_or_number, mark };
CharacterKind kind_of(u32 code);

/// Unicode's full case folding: one to three characters.
std::u32string folded_fully(u32 code);
/// The characters that Unicode's simple case folding makes one with `code`, itself first.
std::vector<u32> cases_of(u32 code);
/// Every character that has a case lies below this.
inline constexpr u32 end_of_cased_characters = 0x20000;

/// The size of the first cluster: a character, and those after it that may be composed or reordered with it.
/// A text's normal form is that of its clusters, end to end.
u64 first_cluster_size(std::string_view text);
/// Whether `normal_forms` may give more than one for any of the text's clusters. It is much the quicker.
bool has_other_forms(std::string_view text);
enum class NormalForm : u8 { as_written, composed, decomposed };
std::string normal_form(std::string_view cluster, NormalForm form);
/// The cluster as it is, and then in NFC and in NFD where those differ.
std::vector<std::string> normal_forms(std::string_view cluster);

/// Such as "15.0.0".
std::string_view unicode_version();

}  // namespace psidx::detail
