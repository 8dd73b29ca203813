#include "io/pattern_tables/pattern_cells.hpp"

#include <algorithm>

#include "io/patterns/pasted_sequence.hpp"
#include "io/stream/characters.hpp"

namespace psidx::detail {
namespace {

/// A cell's start tells enough.
constexpr std::size_t most_judged_bytes = 1024;
constexpr std::size_t fewest_likely_letters = 6;

/// Whether it has more bases in a row than words have, or for protein as many capitals.
bool holds_stretch(std::string_view cell, Content content) {
  constexpr std::size_t fewest_spaced_bases = 9;
  std::size_t joined = 0;
  std::size_t spaced = 0;
  for (const char byte : cell) {
    const bool is_residue = content == Content::dna
                                ? std::string_view("ACGTUacgtu").find(byte) != std::string_view::npos
                                : is_upper(byte);
    joined = is_residue ? joined + 1 : 0;
    if (byte != ' ' && byte != '*' && byte != '+') spaced = is_residue ? spaced + 1 : 0;
    if (joined == fewest_likely_letters || spaced == fewest_spaced_bases) return true;
  }
  return false;
}

/// T7, GATA3 and P02768 are names, though the grammar reads their numbers as repeats.
bool is_numbered_name(std::string_view cell) {
  const auto is_in_name = [](char byte) { return is_letter(byte) || is_digit(byte); };
  return std::ranges::all_of(cell, is_in_name) && std::ranges::any_of(cell, is_digit) &&
         static_cast<std::size_t>(std::ranges::count_if(cell, is_letter)) < fewest_likely_letters;
}

}  // namespace

std::size_t count_bases(std::string_view text) {
  return std::ranges::count_if(
      text, [](char byte) { return std::string_view("ACGTUNacgtun").find(byte) != std::string_view::npos; });
}

bool is_mostly_bases(std::string_view cell) {
  return cell.size() > 3 && std::ranges::none_of(cell, is_lower) && 4 * count_bases(cell) >= 3 * cell.size();
}

bool is_capitalised_word(std::string_view text) {
  return text.size() > 1 && is_upper(text.front()) && std::ranges::all_of(text.substr(1), is_lower);
}

bool is_comment_line(std::string_view line) {
  return line.starts_with('#') && (line.size() == 1 || !is_digit(line[1]));
}

Likeness likeness_to_sequence(std::string_view cell, Content content) {
  cell = trim(cell).substr(0, most_judged_bytes);
  const auto typed_letters = static_cast<std::size_t>(std::ranges::count_if(cell, is_letter));
  if (typed_letters < 2 || is_numbered_name(cell)) return Likeness::none;
  const bool has_stretch = holds_stretch(cell, content);
  if (!has_stretch && is_capitalised_word(cell)) return Likeness::none;
  if (has_stretch && content == Content::dna && count_bases(cell) == cell.size()) return Likeness::likely;
  const std::optional<std::string> letters = parse_sequence(cell, content);
  if (!letters) {
    const bool has_slip = content == Content::dna && typed_letters >= fewest_likely_letters &&
                          5 * count_bases(cell) >= 4 * typed_letters;
    return has_stretch || has_slip ? Likeness::flawed : Likeness::none;
  }
  const bool is_long = std::min(letters->size(), typed_letters) >= fewest_likely_letters;
  const auto small_letters = static_cast<std::size_t>(std::ranges::count_if(cell, is_lower));
  if (content == Content::protein) {
    // Any word spells a protein, so case is all that there is to go by.
    if (!has_stretch && small_letters > 0) return Likeness::none;
    return is_long ? Likeness::likely : Likeness::possible;
  }
  const std::size_t bases = count_bases(*letters);
  if (3 * bases < 2 * letters->size() && !has_stretch && (small_letters > 0 || !is_long))
    return Likeness::none;
  return is_long && (2 * bases > letters->size() || letters->size() >= 2 * fewest_likely_letters)
             ? Likeness::likely
             : Likeness::possible;
}

}  // namespace psidx::detail
