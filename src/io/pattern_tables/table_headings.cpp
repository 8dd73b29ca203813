#include "io/pattern_tables/table_headings.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "base/unicode.hpp"
#include "io/stream/characters.hpp"

namespace psidx::detail {
namespace {

/// No heading or name is longer.
constexpr std::size_t most_heading_bytes = 256;

struct Vocabulary {
  ColumnRole role;
  std::string_view words;
};

/// Of a heading's words, the one that comes first here decides: "Forward Tm" is a detail.
constexpr auto heading_words = std::to_array<Vocabulary>({
    {ColumnRole::detail,
     "tm ta temp temperature length len size gc mw mass scale purification conc concentration price cost "
     "amount qty quantity date note comment remark description reference score charge complement strand "
     "direction orientation start end pam confidence modification"},
    {ColumnRole::serial, "no nr num number well position pos plate row"},
    {ColumnRole::name, "name label title"},
    {ColumnRole::id, "id identifier accession symbol"},
    {ColumnRole::forward, "forward fwd fw fp f left sense"},
    {ColumnRole::reverse, "reverse rev rv rp r right antisense"},
    {ColumnRole::probe, "probe taqman internal"},
    {ColumnRole::sequence, "sequence seq sequenz sequenza secuencia séquence"},
    {ColumnRole::subject,
     "primer oligo oligonucleotide peptide protein guide spacer barcode motif site dna rna target locus "
     "marker assay amplicon pair sample pattern phrase query question term text word"},
    {ColumnRole::id, "gene enzyme"},
    {ColumnRole::serial, "index"},
    {ColumnRole::unknown, "to of bp nt annotated modified stripped master full base"},
});

bool is_listed(std::string_view word, std::string_view list) {
  for (; !list.empty(); list = trim_start(list.substr(first_word(list).size()))) {
    if (first_word(list) == word) return true;
  }
  return false;
}

/// Runs of letters, which a capital after a small letter parts too.
std::vector<std::string_view> words_of_heading(std::string_view text) {
  const auto is_in_word = [](Character character) {
    return character.code != Character::invalid && kind_of(character.code) != CharacterKind::other &&
           (character.code < '0' || character.code > '9');
  };
  std::vector<std::string_view> words;
  bool is_open = false;
  for (std::size_t at = 0; at < text.size();) {
    const Character character = first_character(text.substr(at));
    if (is_open && is_lower(text[at - 1]) && is_upper(text[at])) is_open = false;
    if (is_in_word(character) && !is_open) words.push_back(text.substr(at, 0));
    is_open = is_in_word(character);
    at += character.size;
    if (is_open) words.back() = {words.back().begin(), text.begin() + at};
  }
  return words;
}

const Vocabulary* vocabulary_of(std::string_view typed) {
  const std::string word = lower_case(typed);
  const std::string_view singular =
      std::string_view(word).substr(0, word.size() - (word.size() > 2 && word.ends_with('s') ? 1 : 0));
  return std::ranges::find_if(heading_words, [&](const Vocabulary& vocabulary) {
    return is_listed(word, vocabulary.words) || is_listed(singular, vocabulary.words);
  });
}

std::optional<ColumnRole> side_named_by(std::string_view word) {
  const std::string small = lower_case(word);
  if (small == "for") return ColumnRole::forward;
  if (small == "p") return ColumnRole::probe;
  const Vocabulary* const found = vocabulary_of(word);
  if (found == heading_words.end() || found->role < ColumnRole::forward) return std::nullopt;
  return found->role;
}

/// `name` without `word`, which lies in it, and without what joins the two.
std::string stem_without(std::string_view name, std::string_view word) {
  constexpr std::string_view joints = " \t_-.:/|()";
  std::string_view before(name.begin(), word.begin());
  std::string_view after(word.end(), name.end());
  if (after.find_first_not_of(joints) == std::string_view::npos) after = {};
  if (after.empty() || !is_digit(after.front()))
    before = before.substr(0, before.find_last_not_of(joints) + 1);
  if (before.empty() && !after.empty()) after.remove_prefix(after.find_first_not_of(joints));
  return std::string(before).append(after);
}

/// The side that a word of `name` gives, the last word first, or with `is_last_only` alone.
std::optional<PrimerName> side_in_words(std::string_view name, bool is_last_only) {
  std::vector<std::string_view> words = words_of_heading(name);
  std::ranges::reverse(words);
  if (is_last_only && !words.empty()) words.resize(1);
  for (const std::string_view word : words) {
    const bool follows_digit = word.begin() != name.begin() && is_digit(*(word.begin() - 1));
    if (word.size() == 1 && follows_digit) continue;
    const auto side = side_named_by(word);
    // P1 and p53 are names.
    if (side && (word.size() > 1 || side != ColumnRole::probe || word.begin() != name.begin()))
      return PrimerName{*side, stem_without(name, word)};
  }
  return std::nullopt;
}

}  // namespace

Heading parse_heading(std::string_view cell) {
  cell = trim(cell);
  if (cell == "#") return {ColumnRole::serial, true};
  if (cell.size() > most_heading_bytes) return {};
  const Vocabulary* deciding = heading_words.end();
  bool is_usual = true;
  for (const std::string_view word : words_of_heading(cell)) {
    const Vocabulary* const found = vocabulary_of(word);
    deciding = std::min(deciding, found);
    // A number on a word, as in primer1, makes it a name.
    is_usual &= found != heading_words.end() && (word.end() == cell.end() || !is_digit(*word.end()));
  }
  if (deciding == heading_words.end() || deciding->role == ColumnRole::unknown) return {};
  return {deciding->role, is_usual};
}

bool is_total(std::string_view cell) {
  std::string_view word = first_word(cell);
  if (word.ends_with(':')) word.remove_suffix(1);
  constexpr std::size_t longest = 8;
  return word.size() >= 3 && word.size() <= longest &&
         is_listed(lower_case(word), "total totals subtotal grand sum count mean average summe gesamt");
}

bool is_placeholder(std::string_view cell) {
  constexpr std::size_t longest = 4;
  return cell.find_first_not_of("-:") == std::string_view::npos ||
         (cell.size() <= longest && is_listed(lower_case(cell), "na n/a #n/a null none tbd – —"));
}

std::optional<PrimerName> parse_primer_name(std::string_view name) {
  name = trim(name);
  if (name.empty() || name.size() > most_heading_bytes) return std::nullopt;
  // A FASTA header may go on to describe its primer.
  const std::string_view first = first_word(name);
  if (auto found = side_in_words(first, true); found && !found->stem.empty()) return found;
  if (auto found = side_in_words(name, false)) return found;
  const std::string_view letter = first.substr(first.size() - 1);
  const auto side = side_named_by(letter);
  if (!side || side == ColumnRole::probe) return std::nullopt;
  return PrimerName{*side, stem_without(first, letter), true};
}

}  // namespace psidx::detail
