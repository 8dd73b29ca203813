#include "input/pasted_sequence.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>

#include "base/unicode.hpp"
#include "input/byte_marks.hpp"
#include "input/characters.hpp"

namespace psidx::detail {
namespace {

enum class Sort : u8 { space, digit, dash, prime, other };

struct Glyph {
  std::string_view bytes;
  Sort sort = Sort::other;
};

Sort sort_of(u32 code) {
  if (code == Character::invalid) return Sort::other;
  constexpr std::u32string_view primes = U"'`´ʹʼ‘’‛′＇";
  if (primes.find(static_cast<char32_t>(code)) != std::u32string_view::npos) return Sort::prime;
  if (code >= '0' && code <= '9') return Sort::digit;
  if (code < 0x80 && is_space(static_cast<char>(code))) return Sort::space;
  switch (utf8proc_category(static_cast<utf8proc_int32_t>(code))) {
    case UTF8PROC_CATEGORY_ZS:
    case UTF8PROC_CATEGORY_ZL:
    case UTF8PROC_CATEGORY_ZP:
    case UTF8PROC_CATEGORY_CF: return Sort::space;  // Soft hyphens and spaces of no width are among these.
    case UTF8PROC_CATEGORY_PD: return Sort::dash;
    default: return code == U'−' ? Sort::dash : Sort::other;
  }
}

Glyph first_glyph(std::string_view text) {
  if (text.empty()) return {};
  const Character character = first_character(text);
  return {text.substr(0, character.size), sort_of(character.code)};
}

Glyph last_glyph(std::string_view text) {
  return text.empty() ? Glyph{} : first_glyph(text.substr(text.size() - last_character(text).size));
}

/// What says which end of a strand this is: 5'- at the front, -3' at the back.
struct EndMark {
  std::string_view typed;
  char number = 0;
  bool has_prime = false;
};

/// Takes the mark off `text`, if it has one at that side. It is one digit, with a prime, a dash or both.
EndMark take_end_mark(std::string_view& text, bool at_front) {
  EndMark mark;
  bool has_dash = false;
  std::string_view rest = text;
  for (;;) {
    const auto [bytes, sort] = at_front ? first_glyph(rest) : last_glyph(rest);
    if (sort == Sort::other || (sort == Sort::digit && (mark.number != 0 || has_dash))) break;
    if (sort == Sort::dash && has_dash) break;
    if (sort == Sort::digit) mark.number = bytes.front();
    mark.has_prime |= sort == Sort::prime;
    has_dash |= sort == Sort::dash;
    at_front ? rest.remove_prefix(bytes.size()) : rest.remove_suffix(bytes.size());
  }
  if ((mark.number != '5' && mark.number != '3') || !(mark.has_prime || has_dash)) return {};
  mark.typed = at_front ? text.substr(0, text.size() - rest.size()) : text.substr(rest.size());
  text = rest;
  return mark;
}

constexpr bool is_decimal(char byte) { return byte >= '0' && byte <= '9'; }
constexpr char capital_of(char letter) { return static_cast<char>(letter & ~0x20); }

/// Whether `name`, which stood between brackets or slashes, is that of a dye or another modification.
bool names_modification(std::string_view name, Content content) {
  if (std::ranges::any_of(name, [](char byte) { return byte < ' ' || byte > '~' || byte == '['; }))
    return false;
  if (std::ranges::any_of(name, is_decimal)) return true;
  const auto letters = std::ranges::count_if(name, is_letter);
  const bool has_both_cases = std::ranges::any_of(name, is_lower) && std::ranges::any_of(name, is_upper);
  if (content == Content::protein) return has_both_cases;
  const auto is_foreign = [](char byte) {
    return is_letter(byte) && nucleotide_letters.find(capital_of(byte)) == std::string_view::npos;
  };
  // These are the common ones that IUPAC's codes can spell.
  constexpr std::array<std::string_view, 3> spelled_in_codes{"btn", "mgb", "tamra"};
  return letters >= 3 && (std::ranges::any_of(name, is_foreign) ||
                          std::ranges::count(spelled_in_codes, lower_case(name)) > 0);
}

/// `text` up to and with the first `closing` after its first byte, if that is near enough.
std::string_view enclosed(std::string_view text, char closing) {
  const std::size_t end = text.substr(0, max_bracket_bytes).find(closing, 1);
  return end == std::string_view::npos ? std::string_view() : text.substr(0, end + 1);
}

std::string_view inside(std::string_view enclosure) { return enclosure.substr(1, enclosure.size() - 2); }

/// /5Phos/, /iSp18/, /ZEN/ or [6FAM], if `text` starts with one.
std::string_view modification_at(std::string_view text, Content content) {
  if (!text.starts_with('/') && !text.starts_with('[')) return {};
  const std::string_view enclosure = enclosed(text, text.front() == '/' ? '/' : ']');
  if (enclosure.empty() || !names_modification(inside(enclosure), content)) return {};
  const auto is_in_word = [](char byte) {
    return is_letter(byte) || is_decimal(byte) || byte == '-' || byte == '_';
  };
  return text.front() == '[' || std::ranges::all_of(inside(enclosure), is_in_word) ? enclosure : "";
}

/// The modification that `text` ends with, if any.
std::string_view modification_at_back(std::string_view text, Content content) {
  if (text.size() < 3 || (!text.ends_with('/') && !text.ends_with(']'))) return {};
  const std::size_t start = text.rfind(text.back() == '/' ? '/' : '[', text.size() - 2);
  if (start == std::string_view::npos) return {};
  const std::string_view found = modification_at(text.substr(start), content);
  return start + found.size() == text.size() ? found : "";
}

/// A probe's dye or quencher at that side of `text`, with its dash, as papers write FAM-ACGT-BHQ1. With no
/// brackets to tell them by, only known names will do: any other word may be bases with a slip.
std::string_view bare_dye(std::string_view text, bool at_front) {
  constexpr auto dyes = std::to_array<std::string_view>(
      {"6-fam", "6fam", "bhq", "bhq-1", "bhq-2",   "bhq1",   "bhq2", "bhq3", "biotin", "cy3", "cy5",
       "fam",   "hex",  "joe", "mgb",   "mgb-nfq", "mgbnfq", "phos", "rox",  "tamra",  "tet", "vic"});
  for (const std::string_view dye : dyes) {
    if (text.size() <= dye.size()) continue;
    const std::size_t cut = at_front ? dye.size() : text.size() - dye.size();
    const Glyph beside = at_front ? first_glyph(text.substr(cut)) : last_glyph(text.substr(0, cut));
    if (beside.sort != Sort::dash || lower_case(at_front ? text.substr(0, cut) : text.substr(cut)) != dye)
      continue;
    return at_front ? text.substr(0, cut + beside.bytes.size()) : text.substr(cut - beside.bytes.size());
  }
  return {};
}

/// How many bytes the residue that flanks a peptide takes at the start of `text`: K, - or [K].
std::size_t flank_size(std::string_view text) {
  const bool has_brackets = text.size() >= 3 && text[0] == '[' && text[2] == ']';
  const char residue = text.empty() ? '\0' : text[has_brackets ? 1 : 0];
  if (!is_letter(residue) && residue != '-' && residue != '*' && residue != '_') return 0;
  return has_brackets ? 3 : 1;
}

}  // namespace

std::optional<LetterClass> parse_class(std::string_view text, Content content) {
  if (text.size() < 3 || !text.starts_with('[') || !text.ends_with(']')) return std::nullopt;
  LetterClass parsed{.is_negated = text[1] == '^'};
  for (const char byte : inside(text).substr(parsed.is_negated ? 1 : 0)) {
    if (is_letter(byte)) {
      const char letter = content == Content::dna && capital_of(byte) == 'U' ? 'T' : capital_of(byte);
      parsed.letters |= u32{1} << (letter - 'A');
    } else if (std::string_view(" /,|").find(byte) == std::string_view::npos) {
      return std::nullopt;
    }
  }
  return parsed.letters == 0 ? std::nullopt : std::optional(parsed);
}

std::optional<std::string> parse_sequence(std::string_view typed, Content content) {
  const PastedSequence pasted(typed, content);
  if (!pasted.findings().stray.empty() || pasted.pieces().empty()) return std::nullopt;
  return pasted.text();
}

PastedSequence::PastedSequence(std::string_view typed, Content content, std::string_view kept_signs)
    : content_(content), kept_signs_(kept_signs) {
  std::string_view rest = without_modifications(without_ends(without_modifications(typed)));
  if (content == Content::protein) rest = without_flanks(rest);
  while (!rest.empty()) rest.remove_prefix(take(rest));
}

/// Those at the ends, which may stand outside the 5' and 3' marks, or inside.
std::string_view PastedSequence::without_modifications(std::string_view text) {
  for (const bool at_front : {true, false}) {
    const std::string_view core = trim(text);
    std::string_view found =
        at_front ? modification_at(core, content_) : modification_at_back(core, content_);
    if (found.empty() && content_ == Content::dna) found = bare_dye(core, at_front);
    if (found.empty()) continue;
    findings_.decoration = found;
    text = at_front ? core.substr(found.size()) : core.substr(0, core.size() - found.size());
  }
  return text;
}

std::string_view PastedSequence::without_ends(std::string_view text) {
  std::string_view rest = text;
  const EndMark front = take_end_mark(rest, true);
  const EndMark back = take_end_mark(rest, false);
  if (front.number == back.number) return text;  // There are none, or they contradict each other.
  // A 3- alone may be an item's number in a list.
  const bool is_sure = front.has_prime || back.has_prime || (front.number != 0 && back.number != 0);
  findings_.is_turned = is_sure && (front.number == '3' || back.number == '5');
  if (!findings_.is_turned) findings_.decoration = front.typed.empty() ? back.typed : front.typed;
  return rest;
}

std::string_view PastedSequence::without_flanks(std::string_view text) {
  const std::string_view whole = trim(text);
  const std::size_t first_dot = flank_size(whole);
  const std::size_t last_dot = whole.rfind('.');
  if (kept_signs_.find('.') != std::string_view::npos || first_dot == 0 || whole.find('.') != first_dot ||
      last_dot <= first_dot + 1) {
    return text;
  }
  const std::string_view peptide = whole.substr(first_dot + 1, last_dot - first_dot - 1);
  const std::string_view after = whole.substr(last_dot + 1);
  // Any other dot must be in a mass, as in M[+15.995].
  const bool has_more_dots = std::ranges::adjacent_find(peptide, [](char dot, char next) {
                               return dot == '.' && !is_decimal(next);
                             }) != peptide.end();
  if (after.empty() || flank_size(after) != after.size() || has_more_dots) return text;
  findings_.flank = whole.substr(0, first_dot + 1);
  return peptide;
}

std::size_t PastedSequence::take(std::string_view text) {
  const auto note = [](std::string_view& first, std::string_view found) {
    if (first.empty()) first = found;
    return found.size();
  };
  if (is_letter(text.front())) return keep(text.substr(0, count_before(text, is_no_letter)), Kind::letters);
  if (kept_signs_.find(text.front()) != std::string_view::npos) return keep(text.substr(0, 1), Kind::letters);
  if (const auto modification = modification_at(text, content_); !modification.empty()) {
    return note(findings_.decoration, modification);
  }
  if (text.front() == '[' && parse_class(enclosed(text, ']'), content_)) {
    return keep(enclosed(text, ']'), Kind::letter_class);
  }
  const auto [bytes, sort] = first_glyph(text);
  if (sort == Sort::space || sort == Sort::digit) return note(findings_.decoration, bytes);
  if (sort == Sort::dash || bytes == "." || bytes == "*") return note(findings_.gap, bytes);
  note(findings_.stray, bytes);
  return keep(bytes, Kind::stray);
}

std::size_t PastedSequence::keep(std::string_view typed, Kind kind) {
  Piece* const last = pieces_.empty() ? nullptr : &pieces_.back();
  if (last != nullptr && last->kind == kind && kind != Kind::letter_class &&
      last->typed.end() == typed.begin()) {
    last->typed = {last->typed.begin(), typed.end()};
  } else {
    pieces_.push_back({typed, kind});
  }
  return typed.size();
}

std::string PastedSequence::text() const {
  std::string text;
  for (const auto& [typed, kind] : pieces_) {
    if (kind == Kind::stray) continue;
    // A class is written backwards here, so that it reads forwards once the whole is turned.
    if (findings_.is_turned && kind == Kind::letter_class) {
      text.append(typed.rbegin(), typed.rend());
    } else {
      text += typed;
    }
  }
  if (findings_.is_turned) std::ranges::reverse(text);
  return text;
}

}  // namespace psidx::detail
