#include "base/unicode.hpp"

#include <utf8proc.h>

#include <array>
#include <cstdlib>
#include <memory>
#include <new>

namespace psidx::detail {
namespace {

const utf8proc_uint8_t* as_utf8proc_bytes(std::string_view text) {
  return reinterpret_cast<const utf8proc_uint8_t*>(text.data());
}

/// utf8proc holds the full folding only. Where that is several characters, the simple one is the small
/// letter, except for the dotted capital I, which folds to i in Turkic languages alone.
u32 folded_simply(u32 code) {
  constexpr u32 dotted_capital_i = 0x130;
  const std::u32string full = folded_fully(code);
  if (full.size() == 1) return full.front();
  return code == dotted_capital_i ? code : utf8proc_tolower(static_cast<utf8proc_int32_t>(code));
}

/// Each character that folds to another, after that other, in order.
std::vector<std::pair<u32, u32>> list_simple_foldings() {
  std::vector<std::pair<u32, u32>> foldings;
  for (u32 code = 0; code < end_of_cased_characters; ++code) {
    if (const u32 folded = folded_simply(code); folded != code) foldings.emplace_back(folded, code);
  }
  std::ranges::sort(foldings);
  return foldings;
}

/// Korean vowels and final consonants are letters, but they compose with what precedes them as marks do.
bool joins_cluster(u32 code) {
  return kind_of(code) == CharacterKind::mark || (code >= 0x1161 && code <= 0x11c2);
}

}  // namespace

Character first_character(std::string_view text) {
  if (is_ascii(text.front())) return {static_cast<u8>(text.front()), 1};
  utf8proc_int32_t code = 0;
  const utf8proc_ssize_t size = utf8proc_iterate(as_utf8proc_bytes(text), std::ssize(text), &code);
  return size > 0 ? Character{static_cast<u32>(code), static_cast<u32>(size)} : Character{};
}

Character last_character(std::string_view text) {
  u64 size = 1;
  while (size < std::min(text.size(), max_character_size) && is_continuation_byte(text[text.size() - size]))
    ++size;
  const Character character = first_character(text.substr(text.size() - size));
  return character.size == size ? character : Character{};
}

u64 valid_utf8_size(std::string_view text) {
  constexpr u64 high_bits = 0x8080808080808080;
  u64 at = 0;
  while (at < text.size()) {
    if (is_ascii(text[at])) {
      while (at + 16 <= text.size() && ((load<u64>(&text[at]) | load<u64>(&text[at + 8])) & high_bits) == 0)
        at += 16;
      while (at < text.size() && is_ascii(text[at])) ++at;
      continue;
    }
    const Character character = first_character(text.substr(at));
    if (character.code == Character::invalid) break;
    at += character.size;
  }
  return at;
}

bool is_valid_utf8(std::string_view text) { return valid_utf8_size(text) == text.size(); }

void append_utf8(u32 code, std::string& text) {
  std::array<utf8proc_uint8_t, max_character_size> bytes{};
  const utf8proc_ssize_t size = utf8proc_encode_char(static_cast<utf8proc_int32_t>(code), bytes.data());
  text.append(bytes.begin(), bytes.begin() + size);
}

CharacterKind kind_of(u32 code) {
  switch (utf8proc_category(static_cast<utf8proc_int32_t>(code))) {
    case UTF8PROC_CATEGORY_LU:
    case UTF8PROC_CATEGORY_LL:
    case UTF8PROC_CATEGORY_LT:
    case UTF8PROC_CATEGORY_LM:
    case UTF8PROC_CATEGORY_LO:
    case UTF8PROC_CATEGORY_ND:
    case UTF8PROC_CATEGORY_NL:
    case UTF8PROC_CATEGORY_NO: return CharacterKind::letter_or_number;
    case UTF8PROC_CATEGORY_MN:
    case UTF8PROC_CATEGORY_MC:
    case UTF8PROC_CATEGORY_ME: return CharacterKind::mark;
    default: return CharacterKind::other;
  }
}

std::u32string folded_fully(u32 code) {
  std::array<utf8proc_int32_t, 3> codes{};
  const utf8proc_ssize_t count = utf8proc_decompose_char(static_cast<utf8proc_int32_t>(code), codes.data(),
                                                         codes.size(), UTF8PROC_CASEFOLD, nullptr);
  if (count < 1 || count > std::ssize(codes)) return {static_cast<char32_t>(code)};
  return {codes.begin(), codes.begin() + count};
}

std::vector<u32> cases_of(u32 code) {
  static const std::vector<std::pair<u32, u32>> foldings = list_simple_foldings();
  const u32 folded = folded_simply(code);
  std::vector<u32> cases{code};
  if (folded != code) cases.push_back(folded);
  for (const auto& folding : std::ranges::equal_range(foldings, folded, {}, &std::pair<u32, u32>::first)) {
    if (folding.second != code) cases.push_back(folding.second);
  }
  return cases;
}

u64 first_cluster_size(std::string_view text) {
  const Character first = first_character(text);
  u64 size = first.size;
  while (first.code != Character::invalid && size < text.size()) {
    const Character next = first_character(text.substr(size));
    if (!joins_cluster(next.code)) break;
    size += next.size;
  }
  return size;
}

bool has_other_forms(std::string_view text) {
  for (Character character; !text.empty(); text.remove_prefix(character.size)) {
    character = first_character(text);
    if (character.size == 1) continue;
    const auto code = static_cast<utf8proc_int32_t>(character.code);
    std::array<utf8proc_int32_t, 4> parts{};
    utf8proc_decompose_char(code, parts.data(), parts.size(), UTF8PROC_DECOMPOSE, nullptr);
    if (parts[0] != code || joins_cluster(character.code)) return true;
  }
  return false;
}

std::string normal_form(std::string_view cluster, NormalForm form) {
  if (form == NormalForm::as_written || !has_other_forms(cluster)) return std::string(cluster);
  const auto how = static_cast<utf8proc_option_t>(
      UTF8PROC_STABLE | (form == NormalForm::composed ? UTF8PROC_COMPOSE : UTF8PROC_DECOMPOSE));
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t size = utf8proc_map(as_utf8proc_bytes(cluster), std::ssize(cluster), &bytes, how);
  if (size < 0) throw std::bad_alloc();
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(bytes, std::free);
  return {bytes, bytes + size};
}

std::vector<std::string> normal_forms(std::string_view cluster) {
  std::vector<std::string> forms{std::string(cluster)};
  if (!has_other_forms(cluster)) return forms;
  for (const NormalForm form : {NormalForm::composed, NormalForm::decomposed}) {
    std::string other = normal_form(cluster, form);
    if (std::ranges::find(forms, other) == forms.end()) forms.push_back(std::move(other));
  }
  return forms;
}

std::string_view unicode_version() { return utf8proc_unicode_version(); }

}  // namespace psidx::detail
