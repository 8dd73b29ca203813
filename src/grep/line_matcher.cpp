#include "grep/line_matcher.hpp"

#include <fmt/format.h>

#include "base/unicode.hpp"
#include "input/characters.hpp"

namespace psidx::detail {
namespace {

/// Each sieve is a pass over the text, and so many take about as long as one pass of RE2.
constexpr u64 most_sieves = 16;

/// A newline counts as an edge, though the expression cannot match it and its anchors do not see it.
std::string between_word_edges(std::string_view syntax, std::string_view no_word) {
  return fmt::format("(?:(?m:^)|{1})(?:{0})(?:{1}|(?m:$))", syntax, no_word);
}

bool is_of_word(Character character, bool is_bytes) {
  if (is_bytes && character.size > 1) return false;
  return character.code == '_' || kind_of(character.code) != CharacterKind::other;
}

}  // namespace

LinePattern::LinePattern(const Collection& collection, Index::Patterns patterns, const GrepOptions& options)
    : whole_words(options.whole_words && !options.whole_lines) {
  const Expression expression = read_expression(patterns, options);
  for (const Lexeme& lexeme : expression.lexemes) syntax += lexeme.syntax;
  if (options.whole_lines) syntax = "^(?:" + syntax + ")$";
  is_bytes = expression.is_bytes;
  has_any_byte = expression.has_any_byte;
  literals = rarest_literals(expression, collection);
  literals.are_matches = literals.are_matches && !options.whole_words && !options.whole_lines;

  if (literals.any_of.size() > most_sieves) return;
  for (const Variants& literal : literals.any_of)
    sieves.emplace_back(literal, collection.members()[0].shard.csa);
  if (std::ranges::any_of(sieves, &Sieve::empty)) sieves.clear();
  is_sieve_enough = literals.are_matches && !sieves.empty() && std::ranges::all_of(sieves, &Sieve::is_exact);
}

LineMatcher::LineMatcher(const LinePattern& pattern)
    : pattern_(pattern),
      regex_("(?m)" + pattern.syntax, pattern.is_bytes),
      ascii_word_(between_word_edges(pattern.syntax, R"(\W)"), pattern.is_bytes),
      unicode_word_(between_word_edges(pattern.syntax, R"([^\pL\pM\pN_])"), pattern.is_bytes),
      next_places_(pattern.sieves.size()) {}

bool LineMatcher::matches(std::string_view line) {
  if (pattern_.is_sieve_enough) {
    return std::ranges::any_of(pattern_.sieves,
                               [&](const Sieve& sieve) { return sieve.find(line, 0) < line.size(); });
  }
  return pattern_.whole_words ? has_whole_word(line) : regex_.occurs_in(line);
}

bool LineMatcher::has_whole_word(std::string_view line) {
  if (pattern_.is_bytes || count_ascii(line) == line.size()) return ascii_word_.occurs_in(line);
  // A byte that is not UTF-8 ends a word, but no class can name it. So it becomes a newline.
  mended_line_ = line;
  for (u64 place = 0; place < line.size();) {
    const Character character = first_character(line.substr(place));
    if (character.code == Character::invalid) mended_line_[place] = '\n';
    place += character.size;
  }
  return unicode_word_.occurs_in(mended_line_);
}

u64 LineMatcher::next_candidate(std::string_view lines, u64 from) {
  const u64 none = lines.size() + 1;
  if (pattern_.sieves.empty()) {
    const std::optional<Range> match = regex_.find(lines, {from, lines.size()});
    return match ? match->begin : none;
  }
  u64 first = lines.size();
  for (u64 i = 0; i < next_places_.size(); ++i) {
    if (from == 0 || next_places_[i] < from) next_places_[i] = pattern_.sieves[i].find(lines, from);
    first = std::min(first, next_places_[i]);
  }
  return first < lines.size() ? first : none;
}

void LineMatcher::find_lines(std::string_view lines, u64 most, std::vector<std::string_view>& out) {
  const bool has_sieves = !pattern_.sieves.empty();
  const bool is_candidate_enough = has_sieves ? pattern_.is_sieve_enough : !pattern_.whole_words;
  // RE2 tells whether a line matches sooner than where. So after a match, the next line is tried alone.
  bool follows_match = false;
  for (u64 from = 0; from <= lines.size() && most > 0;) {
    const bool tries_next = !has_sieves && (follows_match || pattern_.has_any_byte);
    const u64 place = tries_next ? from : next_candidate(lines, from);
    if (place > lines.size()) return;
    const u64 begin = place == from ? from : lines.rfind('\n', place - 1) + 1;
    const u64 end = std::min(lines.find('\n', place), lines.size());
    const std::string_view line = lines.substr(begin, end - begin);
    follows_match = (is_candidate_enough && !tries_next) || matches(line);
    if (follows_match) {
      out.push_back(line);
      --most;
    }
    from = end + 1;
  }
}

std::optional<Range> LineMatcher::shrink_to_word(std::string_view line, Range match) {
  const auto is_word = [&](Character character) { return is_of_word(character, pattern_.is_bytes); };
  if (match.begin > 0 && is_word(last_character(line.substr(0, match.begin)))) return {};
  std::optional<Range> shorter = match;
  while (shorter && shorter->end < line.size() && is_word(first_character(line.substr(shorter->end)))) {
    u64 end = shorter->end;
    while (end > match.begin && is_word(first_character(line.substr(end)))) {
      end -= last_character(line.substr(match.begin, end - match.begin)).size;
    }
    if (end == match.begin) return {};
    shorter = regex_.find_at_start(line, {match.begin, end});
  }
  return shorter;
}

void LineMatcher::find_parts(std::string_view line, std::vector<std::string_view>& parts) {
  parts.clear();
  for (u64 from = 0; from < line.size();) {
    std::optional<Range> match = regex_.find(line, {from, line.size()});
    if (!match) return;
    from = match->begin + 1;
    if (pattern_.whole_words) match = shrink_to_word(line, *match);
    if (!match || match->empty()) continue;
    parts.push_back(line.substr(match->begin, match->size()));
    from = match->end;
  }
}

}  // namespace psidx::detail
