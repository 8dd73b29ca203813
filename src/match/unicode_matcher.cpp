#include "match/unicode_matcher.hpp"

#include "base/unicode.hpp"
#include "input/characters.hpp"
#include "match/variants.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

bool is_all_ascii(std::string_view pattern) { return count_ascii(pattern) == pattern.size(); }

bool allows_differences(const SearchOptions& options) { return options.mismatches > 0 || options.edits > 0; }

class UnicodeMatcher final : public Matcher {
 public:
  UnicodeMatcher(std::unique_ptr<Matcher> for_ascii, Leniency leniency)
      : for_ascii_(std::move(for_ascii)), leniency_(leniency) {}

  void match(const Shard& shard, std::span<const std::string_view> patterns, u64 enough,
             const MatchSink& sink) const override {
    if (std::ranges::all_of(patterns, is_all_ascii)) return for_ascii_->match(shard, patterns, enough, sink);
    std::vector<std::string_view> ascii;
    std::vector<u32> ascii_places;
    std::vector<Variants> others;
    std::vector<u32> other_places;
    for (u32 place = 0; place < patterns.size(); ++place) {
      if (is_all_ascii(patterns[place])) {
        ascii.push_back(patterns[place]);
        ascii_places.push_back(place);
      } else {
        others.push_back(variants_of(patterns[place], leniency_));
        other_places.push_back(place);
      }
    }

    std::vector<Match> matches;
    for (const VariantRows& found : find_variants(shard.csa, others)) {
      Match& match = matches.emplace_back();
      match.length = found.length;
      match.rows = found.rows;
      match.pattern = other_places[found.source];
    }
    sink(matches);
    if (ascii.empty()) return;
    for_ascii_->match(shard, ascii, enough, [&](std::span<const Match> found) {
      matches.assign(found.begin(), found.end());
      for (Match& match : matches) match.pattern = ascii_places[match.pattern];
      sink(matches);
    });
  }

  [[nodiscard]] u64 patterns_per_task() const override { return for_ascii_->patterns_per_task(); }

 private:
  std::unique_ptr<Matcher> for_ascii_;
  Leniency leniency_;
};

bool has_other_form(std::string_view pattern) {
  while (!pattern.empty()) {
    if (take_alternatives(pattern, {.normalize = true}).size() > 1) return true;
  }
  return false;
}

bool has_case_beyond_ascii(std::string_view pattern) {
  for (Character character; !pattern.empty(); pattern.remove_prefix(character.size)) {
    character = first_character(pattern);
    if (character.size > 1 && cases_of(character.code).size() > 1) return true;
  }
  return false;
}

/// Keeps the places of the patterns that have a hit, or of those that have none.
void keep_by_hits(const Collection& collection, std::span<const std::string_view> patterns, Leniency leniency,
                  bool keeps_hits, std::vector<u64>& places) {
  std::vector<Variants> batch;
  batch.reserve(places.size());
  for (const u64 place : places) {
    const bool is_plain = !leniency.ignore_case && !leniency.normalize;
    batch.push_back(is_plain ? Variants{{std::string(patterns[place])}}
                             : variants_of(patterns[place], leniency));
  }
  std::vector<bool> has_hit(places.size());
  for (const Collection::Member& member : collection.members()) {
    for (const VariantRows& found : find_variants(member.shard.csa, batch)) has_hit[found.source] = true;
  }
  u64 kept = 0;
  for (u64 i = 0; i < places.size(); ++i) {
    if (has_hit[i] == keeps_hits) places[kept++] = places[i];
  }
  places.resize(kept);
}

}  // namespace

std::unique_ptr<Matcher> with_unicode(std::unique_ptr<Matcher> matcher, const Collection& collection,
                                      const SearchOptions& options) {
  if (collection.content() != Content::text || !(options.ignore_case || options.normalize)) return matcher;
  if (!allows_differences(options)) {
    return std::make_unique<UnicodeMatcher>(std::move(matcher),
                                            Leniency{options.ignore_case, options.normalize});
  }
  return matcher;
}

std::vector<u64> patterns_in_other_form(const Collection& collection,
                                        std::span<const std::string_view> patterns,
                                        const SearchOptions& options) {
  std::vector<u64> places;
  if (options.normalize || allows_differences(options)) return places;
  for (u64 place = 0; place < patterns.size(); ++place) {
    if (!is_all_ascii(patterns[place]) && has_other_form(patterns[place])) places.push_back(place);
  }
  if (places.empty()) return places;
  keep_by_hits(collection, patterns, {.ignore_case = options.ignore_case}, false, places);
  keep_by_hits(collection, patterns, {.ignore_case = options.ignore_case, .normalize = true}, true, places);
  return places;
}

std::vector<u64> patterns_folded_in_ascii_only(std::span<const std::string_view> patterns,
                                               const SearchOptions& options) {
  std::vector<u64> places;
  if (!options.ignore_case || !allows_differences(options)) return places;
  for (u64 place = 0; place < patterns.size(); ++place) {
    if (!is_all_ascii(patterns[place]) && has_case_beyond_ascii(patterns[place])) places.push_back(place);
  }
  return places;
}

}  // namespace psidx::detail
