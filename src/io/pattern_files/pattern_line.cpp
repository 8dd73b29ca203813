#include "io/pattern_files/pattern_line.hpp"

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/pattern_tables/pattern_cells.hpp"
#include "io/patterns/pasted_sequence.hpp"
#include "io/stream/characters.hpp"

namespace psidx::detail {
namespace {

/// No block of a spaced sequence is so long, but for the usual ten.
constexpr std::size_t fewest_unspaced_letters = 8;

struct ListWord {
  enum class Kind : u8 {
    name,
    letters,   ///< A block of a sequence, or a name that could be one.
    sequence,  ///< A part of one, beyond doubt.
    mark,      ///< 5'- or /5Phos/.
  };
  std::string_view typed;
  Kind kind = Kind::name;
  std::size_t letters = 0;
};

bool is_name_word(const ListWord& word) { return word.kind == ListWord::Kind::name; }

/// `next_size` is that of the word after it, or for the last word that of the one before.
ListWord judge_word(std::string_view typed, std::size_t next_size, bool is_line_small, Content content) {
  using enum ListWord::Kind;
  const auto size = static_cast<std::size_t>(std::ranges::count_if(typed, is_letter));
  const bool is_plain = size == typed.size();
  const bool is_dna = content == Content::dna;
  if (is_dna && is_plain && size >= fewest_unspaced_letters && count_bases(typed) == size)
    return {typed, sequence, size};
  const bool is_numbered =
      !is_plain && std::ranges::all_of(typed, [](char byte) { return is_letter(byte) || is_digit(byte); });
  if (is_dna && likeness_to_sequence(typed, content) >= Likeness::flawed) return {typed, sequence, size};
  if (is_numbered || typed.ends_with(':') || is_capitalised_word(typed)) return {typed, name, size};
  if (is_plain && !is_dna)
    return {typed, is_line_small || std::ranges::all_of(typed, is_upper) ? letters : name, size};
  if (is_plain) {
    // Among blocks of its size, a word with a slip or many codes is one more block.
    const bool is_block =
        size == next_size && (2 * count_bases(typed) > size || parse_sequence(typed, content));
    return {typed, is_block || count_bases(typed) == size ? letters : name, size};
  }
  // A mark means something only beside letters.
  const std::string filler = "ACGT";
  for (const std::string& whole : {std::string(typed) + filler, filler + std::string(typed)}) {
    if (const auto read = parse_sequence(whole, content); read && read->size() >= filler.size()) {
      const std::size_t own = read->size() - filler.size();
      const bool is_dashed_name = is_dna && own > 0 && 4 * count_bases(*read) < 3 * read->size();
      return {typed, own == 0 ? mark : is_dashed_name ? name : letters, own};
    }
  }
  return {typed, name, size};
}

std::vector<ListWord> judge_words(std::string_view line, Content content) {
  std::vector<ListWord> words;
  for (std::string_view rest = line; !rest.empty(); rest = trim_start(rest.substr(words.back().typed.size())))
    words.push_back({first_word(rest)});
  const bool is_small = std::ranges::none_of(line, is_upper);
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::size_t next_size = words[i + 1 < words.size() ? i + 1 : i - 1].typed.size();
    words[i] = judge_word(words[i].typed, next_size, is_small, content);
  }
  return words;
}

std::string_view text_of_words(std::span<const ListWord> words) {
  return {words.front().typed.begin(), words.back().typed.end()};
}

/// Where the sequence starts among the words, and where it ends.
std::span<const ListWord> words_of_sequence(std::span<const ListWord> words, Content content) {
  auto first = std::ranges::find_if_not(words, is_name_word);
  if (first == words.end()) return words.last(1);
  const auto sure = std::ranges::find(words, ListWord::Kind::sequence, &ListWord::kind);
  if (sure == words.end()) return {first, words.end()};
  // A label of several words may start with one that could be a block.
  for (auto word = first; word < sure; ++word) {
    if (is_name_word(*word) && !parse_sequence(word->typed, content).value_or("").starts_with("NN"))
      first = word + 1;
  }
  // What follows a sequence is a remark, unless it could be more of it, with a slip or a repeat.
  const auto remark = std::find_if(sure, words.end(), is_name_word);
  const auto has_capital = [](const ListWord& word) { return std::ranges::any_of(word.typed, is_upper); };
  const auto could_go_on = [&](const ListWord& word) {
    if (is_name_word(word) && has_capital(word) != has_capital(*sure)) return false;
    return word.kind == ListWord::Kind::sequence ||
           (word.letters > 0 && 2 * count_bases(word.typed) > word.letters);
  };
  return {first, std::any_of(remark, words.end(), could_go_on) ? words.end() : remark};
}

/// "Primers for May" ends in three codes, and any word spells a protein.
bool ends_as_prose(std::span<const ListWord> words) {
  const ListWord& last = words.back();
  if (is_capitalised_word(last.typed)) return true;
  if (last.kind == ListWord::Kind::sequence || !std::ranges::all_of(last.typed, is_lower)) return false;
  return words.size() > 2 || (is_name_word(last) && is_capitalised_word(words.front().typed));
}

}  // namespace

PatternLine split_pattern_line(std::string_view line, Content content) {
  for (std::size_t at = line.find('#', 1); at != std::string_view::npos; at = line.find('#', at + 1)) {
    if (is_space(line[at - 1]) && is_comment_line(line.substr(at))) line = trim_end(line.substr(0, at));
  }
  if (const std::size_t at = line.find_first_of("=[(");
      at != std::string_view::npos && at > 0 && line[at] == '=') {
    const PatternLine sides{trim(line.substr(0, at)), trim(line.substr(at + 1))};
    if (likeness_to_sequence(sides.label, content) < Likeness::flawed &&
        likeness_to_sequence(sides.pattern, content) != Likeness::none)
      return sides;
  }
  if (std::ranges::none_of(line, is_space)) return {line, line};
  const std::vector<ListWord> all = judge_words(line, content);
  const std::span<const ListWord> words = words_of_sequence(all, content);
  const std::span<const ListWord> before(all.data(), words.data());
  const std::span<const ListWord> after(words.data() + words.size(), all.data() + all.size());
  // With no word of sequence, the line is no pattern, and the error should quote it whole.
  if (is_name_word(words.front()) && !parse_sequence(words.front().typed, content)) return {line, line};
  if (words.data() == &all.back() && ends_as_prose(all)) {
    // Only residues' names, as in Met Lys Trp, take more letters than they stand for.
    const std::optional<std::string> whole = parse_sequence(line, content);
    return {line, line,
            whole && whole->size() == all.size() ? PatternLine::Doubt::none : PatternLine::Doubt::prose};
  }
  const bool has_remark = !after.empty() && std::ranges::any_of(text_of_words(after), is_letter);
  PatternLine split{.label = !before.empty() ? text_of_words(before)
                             : has_remark    ? text_of_words(after)
                                             : line,
                    .pattern = text_of_words(words)};
  if (!before.empty() && split.label.size() > 1 && split.label.ends_with(':')) split.label.remove_suffix(1);

  constexpr std::size_t usual_block = 10;
  if (words.size() == 1 || words[0].letters == usual_block) return split;
  const auto is_long = [](const ListWord& word) { return word.letters >= fewest_unspaced_letters; };
  const bool is_spacer = words[0].typed.find_first_not_of("Nn") == std::string_view::npos;
  const bool could_be_label =
      before.empty() && words.size() == 2 && words[0].kind == ListWord::Kind::letters && !is_spacer &&
      (content == Content::dna ? is_long(words[1]) : std::max(words[0].letters, words[1].letters) > 3);
  if (could_be_label) return {words[0].typed, words[1].typed, PatternLine::Doubt::label};
  if (std::ranges::count_if(words, is_long) > 1 ||
      (words.size() == 2 && is_long(words[0]) && is_name_word(words[1])))
    split.doubt = PatternLine::Doubt::two_sequences;
  return split;
}

}  // namespace psidx::detail
