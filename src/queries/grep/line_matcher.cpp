#include "queries/grep/line_matcher.hpp"

#include <algorithm>
#include <unordered_map>

#include "io/stream/characters.hpp"

namespace psidx::detail {
namespace {

/// Each prefilter is a pass over the text, and so many take about as long as one pass of RE2.
constexpr u64 most_prefilters = 16;

bool is_ascii_line(std::string_view line) { return count_ascii(line) == line.size(); }

Expression expression_for(const Collection& collection, Index::Patterns patterns,
                          const GrepOptions& options) {
  std::unordered_map<std::string, bool> known;
  return read_expression(patterns, options, [&](const std::string& bytes) {
    const auto [entry, is_new] = known.try_emplace(bytes);
    if (is_new) {
      const Variants sought{Alternatives{bytes}};
      entry->second =
          std::ranges::any_of(collection.searched_members(), [&](const Collection::Member& member) {
            return !find_variants(member.shard.csa, {&sought, 1}).empty();
          });
    }
    return entry->second;
  });
}

}  // namespace

LinePattern::LinePattern(const Collection& collection, Index::Patterns patterns, const GrepOptions& options)
    : expression(expression_for(collection, patterns, options)),
      whole_words(options.whole_words && !options.whole_lines),
      invert(options.invert) {
  Regex::check(expression);
  literals = rarest_literals(expression, collection);
  literals.are_matches = literals.are_matches && !whole_words;
  if (literals.any_of.size() <= most_prefilters) {
    for (const Variants& literal : literals.any_of)
      prefilters.emplace_back(literal, collection.members()[0].shard.csa);
  }
  if (std::ranges::any_of(prefilters, &Prefilter::empty)) prefilters.clear();
  is_prefilter_enough =
      literals.are_matches && !prefilters.empty() && std::ranges::all_of(prefilters, &Prefilter::is_exact);
  if (invert) literals = {};
}

LineMatcher::LineMatcher(const LinePattern& pattern)
    : pattern_(pattern),
      expression_(pattern.expression),
      coarse_(expression_, Form::coarse),
      ascii_(expression_, pattern.whole_words ? Form::ascii_words : Form::ascii),
      unicode_(expression_, Form::unicode),
      marked_(expression_, Form::marked),
      marked_words_(expression_, Form::marked_words),
      next_places_(pattern.prefilters.size()) {}

std::string_view LineMatcher::without_return(std::string_view line) const {
  if (line.ends_with('\r') && !expression_.has_return) line.remove_suffix(1);
  return line;
}

bool LineMatcher::is_coarse_exact(std::string_view line) const {
  return !has_edges() && (!expression_.has_named_class || is_ascii_line(line));
}

bool LineMatcher::matches(std::string_view line) {
  if (pattern_.is_prefilter_enough) {
    return std::ranges::any_of(pattern_.prefilters, [&](const Prefilter& prefilter) {
      return prefilter.find(line, 0) < line.size();
    });
  }
  line = without_return(line);
  if (!has_edges()) return (is_coarse_exact(line) ? coarse_ : unicode_).occurs_in(line);

  if (!has_empty_word_) has_empty_word_ = pattern_.whole_words && coarse_.occurs_in("");
  const bool is_ascii = is_ascii_line(line);
  if (!(is_ascii ? ascii_ : coarse_).occurs_in(line)) return false;
  if (is_ascii && !expression_.has_sided_edge && !*has_empty_word_) return true;
  marked_line_.assign(line, expression_.is_bytes);
  if (*has_empty_word_) return find_marked(0, line.size()).has_value();
  return (pattern_.whole_words ? marked_words_ : marked_).occurs_in(marked_line_.text());
}

std::optional<Range> LineMatcher::find_marked(u64 from, u64 line_size) {
  const std::string_view text = marked_line_.text();
  while (from <= line_size) {
    const auto found = (pattern_.whole_words ? marked_words_ : marked_).find(text, marked_line_.from(from));
    if (!found) break;
    const Range match = marked_line_.unmarked(*found);
    if (!pattern_.whole_words || !match.empty()) return match;
    // As in GNU grep, a match may shrink to become a whole word, but not to nothing.
    if (marked_.find_at_start(text, {found->begin, text.size()}) == found) return match;
    from = match.begin + 1;
  }
  return {};
}

u64 LineMatcher::next_candidate(std::string_view lines, u64 from) {
  const u64 none = lines.size() + 1;
  if (pattern_.prefilters.empty()) {
    const std::optional<Range> match = coarse_.find(lines, {from, lines.size()});
    return match ? match->begin : none;
  }
  u64 first = lines.size();
  for (u64 i = 0; i < next_places_.size(); ++i) {
    if (from == 0 || next_places_[i] < from) next_places_[i] = pattern_.prefilters[i].find(lines, from);
    first = std::min(first, next_places_[i]);
  }
  return first < lines.size() ? first : none;
}

void LineMatcher::find_matching_lines(std::string_view lines, u64 most, std::vector<std::string_view>& out) {
  const bool has_prefilters = !pattern_.prefilters.empty();
  // Among many lines, RE2 would take `\C` across a newline, and would not find `$` before a CR.
  const bool tries_each = !has_prefilters && (expression_.has_any_byte ||
                                              (expression_.has_line_end && lines.find('\r') < lines.size()));
  // RE2 tells whether a line matches sooner than where. So after a match, the next line is tried alone.
  bool follows_match = false;
  for (u64 from = 0; from <= lines.size() && most > 0;) {
    const bool tries_next = tries_each || (!has_prefilters && follows_match);
    const u64 place = tries_next ? from : next_candidate(lines, from);
    if (place > lines.size()) return;
    const u64 begin = place == from ? from : lines.rfind('\n', place - 1) + 1;
    const u64 end = std::min(lines.find('\n', place), lines.size());
    const std::string_view line = lines.substr(begin, end - begin);
    const bool is_sure = has_prefilters ? pattern_.is_prefilter_enough
                                        : !tries_next && !line.ends_with('\r') && is_coarse_exact(line);
    follows_match = is_sure || matches(line);
    if (follows_match) {
      out.push_back(line);
      --most;
    }
    from = end + 1;
  }
}

void LineMatcher::find_lines(std::string_view lines, u64 most, std::vector<std::string_view>& out) {
  if (!pattern_.invert) return find_matching_lines(lines, most, out);
  unwanted_.clear();
  find_matching_lines(lines, ~u64{0}, unwanted_);
  auto next_unwanted = unwanted_.begin();
  for (u64 from = 0; from <= lines.size() && most > 0;) {
    const std::string_view line = lines.substr(from, lines.find('\n', from) - from);
    from += line.size() + 1;
    if (next_unwanted != unwanted_.end() && next_unwanted->data() == line.data()) {
      ++next_unwanted;
    } else {
      out.push_back(line);
      --most;
    }
  }
}

void LineMatcher::find_parts(std::string_view line, std::vector<std::string_view>& parts) {
  parts.clear();
  if (pattern_.invert) return;
  line = without_return(line);
  const bool needs_marks =
      pattern_.whole_words || expression_.has_sided_edge || (has_edges() && !is_ascii_line(line));
  if (needs_marks) marked_line_.assign(line, expression_.is_bytes);
  Regex& regex = has_edges() ? ascii_ : is_coarse_exact(line) ? coarse_ : unicode_;
  for (u64 from = 0; from <= line.size();) {
    const auto match = needs_marks ? find_marked(from, line.size()) : regex.find(line, {from, line.size()});
    if (!match) return;
    from = match->empty() ? match->end + 1 : match->end;
    if (match->empty() && !parts.empty()) continue;
    if (!parts.empty() && parts.back().empty()) parts.pop_back();
    parts.push_back(line.substr(match->begin, match->size()));
  }
}

}  // namespace psidx::detail
