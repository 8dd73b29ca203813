#include "search/pattern/spelling.hpp"

#include <utility>

#include "io/stream/characters.hpp"

namespace psidx::detail {
namespace {

bool has_all_bases(u32 bases, char in_text) {
  return bases_of(in_text) != 0 && (bases_of(in_text) & ~bases) == 0;
}

}  // namespace

Spelling::Spelling(Content content, const SearchOptions& options, std::vector<LetterClass> classes)
    : content_(content),
      has_codes_(options.iupac.value_or(true)),
      il_(options.il && content == Content::protein),
      is_caseless_(options.ignore_case && content == Content::text),
      classes_(std::move(classes)) {}

bool Spelling::is_literal(std::string_view pattern) const {
  if (content_ == Content::text) return !is_caseless_;
  if (!il_ && is_plain(pattern, content_)) [[likely]]
    return true;
  const std::string_view codes = content_ == Content::dna ? "RYSWKMBDHVNI" : "BJXZ";
  return !il_ && std::ranges::none_of(pattern, [&](char byte) {
    return static_cast<u8>(byte) >= first_code_byte || byte == no_call ||
           (has_codes_ && codes.find(to_capital(byte)) != std::string_view::npos);
  });
}

bool Spelling::matches(char in_pattern, char in_text) const {
  if (content_ == Content::text) {
    return is_caseless_ ? to_small(in_pattern) == to_small(in_text) : in_pattern == in_text;
  }
  const u32 value = static_cast<u8>(in_pattern);
  if (value < first_code_byte) return letter_matches(in_pattern, in_text);
  if (value < first_class_byte) return has_all_bases(value - first_code_byte, in_text);
  const u32 number = (value - first_class_byte) / 2;
  return number < classes_.size() &&
         class_matches(classes_[number], value % 2 == 0 ? in_text : complement(in_text));
}

bool Spelling::letter_matches(char in_pattern, char in_text) const {
  if (in_pattern == in_text) return true;
  if (in_pattern == no_call) return in_text == (content_ == Content::dna ? 'N' : 'X');
  if (content_ == Content::dna) {
    return has_codes_ && has_all_bases(bases_of(in_pattern == 'I' ? 'N' : in_pattern), in_text);
  }
  const auto is_among = [](char letter, std::string_view letters) {
    return letters.find(letter) != std::string_view::npos;
  };
  // J is I or L, so it is that one residue too.
  if (il_ && is_among(in_pattern, "IL") && is_among(in_text, "ILJ")) return true;
  if (!has_codes_) return false;
  switch (in_pattern) {
    case 'X': return is_upper(in_text);
    case 'B': return is_among(in_text, "DN");
    case 'Z': return is_among(in_text, "EQ");
    case 'J': return is_among(in_text, "IL");
    default: return false;
  }
}

bool Spelling::class_matches(const LetterClass& letter_class, char in_text) const {
  bool is_listed = false;
  for (char letter = 'A'; letter <= 'Z' && !is_listed; ++letter) {
    is_listed = (letter_class.letters >> (letter - 'A') & 1) != 0 && letter_matches(letter, in_text);
  }
  return is_upper(in_text) && is_listed != letter_class.is_negated;
}

}  // namespace psidx::detail
