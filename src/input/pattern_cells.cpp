#include "input/pattern_cells.hpp"

#include <algorithm>
#include <array>

#include "input/byte_marks.hpp"
#include "input/characters.hpp"
#include "input/pasted_sequence.hpp"

namespace psidx::detail {
namespace {

/// A cell's start tells enough.
constexpr std::size_t most_judged_bytes = 1024;
constexpr std::size_t fewest_likely_letters = 6;

std::size_t count_among(std::string_view text, std::string_view capitals) {
  return std::ranges::count_if(text, [&](char byte) {
    return is_letter(byte) && capitals.find(static_cast<char>(byte & ~0x20)) != std::string_view::npos;
  });
}

}  // namespace

Likeness likeness_to_sequence(std::string_view cell, Content content) {
  cell = trim(cell).substr(0, most_judged_bytes);
  const std::optional<std::string> parsed = parse_sequence(cell, content);
  std::string letters(parsed && content == Content::dna && !std::ranges::all_of(cell, is_letter) ? *parsed
                                                                                                 : cell);
  std::erase_if(letters, [](char byte) { return !is_letter(byte); });
  if (letters.size() < 2) return Likeness::none;
  const bool is_clean = parsed.has_value();
  const bool is_long = letters.size() >= fewest_likely_letters;
  const auto capitals = static_cast<std::size_t>(std::ranges::count_if(letters, is_upper));

  if (content == Content::protein) {
    // Any word spells a protein, so case is all that there is to go by.
    if (!is_clean || capitals < letters.size()) return Likeness::none;
    return is_long ? Likeness::likely : Likeness::possible;
  }
  const std::size_t bases = count_among(letters, "ACGTUN");
  if (!is_clean || count_among(letters, nucleotide_letters) < letters.size()) {  // It may be one with a slip.
    return is_long && 5 * bases >= 4 * letters.size() ? Likeness::possible : Likeness::none;
  }
  // Words such as "strand" and "Batch" are spelled in codes too.
  if (3 * bases < 2 * letters.size() && (capitals < letters.size() || !is_long)) return Likeness::none;
  return is_long && (2 * bases > letters.size() || letters.size() >= 2 * fewest_likely_letters)
             ? Likeness::likely
             : Likeness::possible;
}

bool is_usual_heading(std::string_view cell) {
  constexpr auto headings = std::to_array<std::string_view>(
      {"barcode", "forward",  "fwd",    "gene",   "guide", "id",      "label", "motif",    "name", "oligo",
       "pattern", "peptide",  "phrase", "primer", "probe", "protein", "query", "question", "rev",  "reverse",
       "seq",     "sequence", "spacer", "target", "term",  "text",    "to",    "word"});
  bool has_word = false;
  for (cell = cell.substr(0, most_judged_bytes); !cell.empty();) {
    const std::size_t size = count_before(cell, is_no_letter);
    std::string word = lower_case(cell.substr(0, size));
    if (word.size() > 2 && word.ends_with('s')) word.pop_back();
    if (size > 0 && std::ranges::count(headings, word) == 0) return false;
    has_word |= size > 0 && word != "to";  // As in 5' to 3'.
    // A number on a word, as in primer1, makes it a name.
    if (size > 0 && size < cell.size() && cell[size] >= '0' && cell[size] <= '9') return false;
    cell.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return has_word;
}

bool is_heading_of_names(std::string_view cell) {
  constexpr auto headings =
      std::to_array<std::string_view>({"accession", "gene", "id", "label", "name", "symbol"});
  return std::ranges::count(headings, lower_case(cell)) > 0;
}

}  // namespace psidx::detail
