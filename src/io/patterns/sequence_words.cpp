#include "io/patterns/sequence_words.hpp"

#include <algorithm>

#include "io/patterns/notation.hpp"
#include "io/stream/characters.hpp"

namespace psidx::detail {

std::string_view first_doubtful_word(std::span<const SequenceWord> words, Content content) {
  static const Notation short_word(R"([A-Za-z][A-Za-z\d]{0,5})");
  static const Notation bases(R"((?:[dmr]?[ACGTU]|[acgtu]|[Nn]\d*)+)");
  static const Notation element(R"((?:[A-Za-z]|\[[^\]]*\]|\{[A-Z]+\}|\([^)]*\))(?:[^A-Za-z].*)?)");
  if (words.size() < 2) return {};
  const bool are_codons =
      std::ranges::all_of(words, [](const SequenceWord& word) { return word.typed.size() <= 3; });
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string_view word = words[i].typed;
    const bool is_last = i + 1 == words.size();
    const bool has_dash = (words[i].is_before_dash && !is_last) || (i > 0 && words[i - 1].is_before_dash);
    bool is_doubtful = false;
    if (content == Content::dna) {
      const bool is_exposed = !are_codons && (i == 0 || (is_last && has_dash));
      is_doubtful =
          (is_exposed || std::ranges::any_of(word, is_digit)) && short_word.spans(word) && !bases.spans(word);
    } else if (has_dash) {
      is_doubtful = !element.spans(word);
    } else if (i == 0) {
      is_doubtful = word.size() < words[1].typed.size() ||
                    std::ranges::any_of(word, is_lower) != std::ranges::any_of(words[1].typed, is_lower);
    }
    if (!is_doubtful) continue;
    // The longest word is the peptide itself, so the fault lies across its dash.
    const auto is_as_long = [&](const SequenceWord& other) { return other.typed.size() >= word.size(); };
    if (content == Content::dna || !has_dash || std::ranges::count_if(words, is_as_long) > 1) return word;
    return words[words[i].is_before_dash && !is_last ? i + 1 : i - 1].typed;
  }
  return {};
}

std::string_view leading_side_label(std::string_view typed) {
  static const Notation label(
      R"((?i)(?:f|fwd?|for(?:ward)?|r|rv|rev(?:erse)?|(?:anti)?sense|probe)(?: primer)? *:)");
  return label.starts(typed).whole;
}

}  // namespace psidx::detail
