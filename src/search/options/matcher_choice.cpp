#include "search/options/matcher_choice.hpp"

#include <fmt/format.h>

#include "base/format_message.hpp"
#include "psidx/error.hpp"
#include "search/backtracking/backtracking_matcher.hpp"
#include "search/backtracking/search_plan.hpp"
#include "search/exact/exact_matcher.hpp"
#include "search/exact/unicode_matcher.hpp"
#include "search/matcher/combined_matchers.hpp"
#include "search/matcher/source_filter.hpp"
#include "search/pattern/text_encoding.hpp"
#include "search/seed_verify/seed_verify_matcher.hpp"

namespace psidx::detail {
namespace {

constexpr u32 max_bulge = 2;

void check_numbers(const SearchOptions& options) {
  const auto at_most = [](u32 value, u32 most, std::string_view noun) {
    if (value > most)
      throw ArgumentError(fmt::format("cannot search with {} {}: the most is {}", value, noun, most));
  };
  at_most(options.mismatches, max_budget, "mismatches");
  at_most(options.edits, max_budget, "edits");
  at_most(options.bulges, max_bulge, "bases in a bulge");
  if (options.max_count == 0)
    throw ArgumentError(
        message("{} must be at least 1; leave it out to count every hit", option("max_count")));
  if (options.edits > 0 && options.mismatches > 0) {
    throw ArgumentError(message("give {} or {}, and not both: a mismatch is one kind of edit",
                                option("mismatches"), option("edits")));
  }
  if (options.edits > 0 && !options.pam.empty())
    throw ArgumentError(message("a guide takes {} and {}, and not {}", option("mismatches"), option("bulges"),
                                option("edits")));
  if (options.pam.empty() && options.bulges > 0) {
    throw ArgumentError(message("{} is for guides: give {} too, or use {}", option("bulges"), option("pam"),
                                option("edits")));
  }
  if (options.pam.empty() && options.pam_side != PamSide::three_prime)
    throw ArgumentError(message("{} needs {}", option("pam_side"), option("pam")));
}

void check_content(const Collection& collection, const SearchOptions& options) {
  const Content content = collection.content();
  if (options.iupac == true && content == Content::text) {
    collection.refuse("IUPAC codes are for DNA and protein, and this index holds text");
  }
  if (!options.pam.empty() && content != Content::dna) {
    collection.refuse(message("{} is for DNA, and this index holds {}", option("pam"), to_string(content)));
  }
  if (!options.circular.empty() && content == Content::text && options.ignore_case) {
    collection.refuse(
        message("{} cannot be used with {} in text", option("circular"), option("ignore_case")));
  }
}

std::string spelled_pam(std::string_view pam) {
  std::string spelled;
  for (const char letter : pam) {
    if (bases_of(to_dna(letter)) == 0) {
      throw ArgumentError(fmt::format("the PAM '{}' must be IUPAC codes alone, such as NGG or TTTV", pam));
    }
    // A plain base stays a letter, which can be sought faster than a code.
    spelled += std::has_single_bit(bases_of(to_dna(letter))) ? to_dna(letter) : as_code(to_dna(letter));
  }
  return spelled;
}

/// Mismatches alone can be found on whole ranges of rows, which is best where the text repeats itself
/// throughout.
bool prefers_seed_and_verify(const Collection& collection, const SearchOptions& options) {
  // Where the limit falls among a later shard's hits, their rows decide which are kept, as they always have.
  if (options.max_hits != SearchOptions{}.max_hits && collection.members().size() > 1) return false;
  return std::ranges::none_of(collection.members(), [](const Collection::Member& member) {
    return member.shard.csa.psi().encoder() == StrictRuns::Encoder::strict && !member.shard.has_copy();
  });
}

std::unique_ptr<Matcher> matcher_within(const Collection& collection, const SearchOptions& options,
                                        const Spelling& spelling, const Tolerance& tolerance, Cutoff cutoff) {
  const auto seed_and_verify = [&](CircleSet circles, bool is_for_origins,
                                   std::unique_ptr<Matcher> for_common_patterns) {
    return std::make_unique<SeedVerifyMatcher>(
        SeedVerifyMatcher::Settings{options.strand, spelling, tolerance, std::move(circles), is_for_origins,
                                    std::move(for_common_patterns), cutoff});
  };
  CircleSet circles(collection, options.circular);
  if (tolerance.slack() > 0) return seed_and_verify(std::move(circles), false, nullptr);

  std::unique_ptr<Matcher> matcher =
      std::make_unique<BacktrackingMatcher>(options.strand, spelling, tolerance, cutoff);
  if (options.mismatches == 0 && tolerance.pam.empty()) {
    matcher = either_of([spelling](std::string_view pattern) { return spelling.is_literal(pattern); },
                        std::make_unique<ExactMatcher>(options.strand), std::move(matcher));
  }
  if (options.mismatches > 0 && prefers_seed_and_verify(collection, options))
    matcher = seed_and_verify({}, false, std::move(matcher));
  return circles.empty() ? std::move(matcher)
                         : union_of(std::move(matcher), seed_and_verify(std::move(circles), true, nullptr));
}

std::unique_ptr<Matcher> matcher_of_all_hits(const Collection& collection, const SearchOptions& options,
                                             const Spelling& spelling, u64 clamp,
                                             Cutoff cutoff = Cutoff::repeatable) {
  Tolerance tolerance = tolerance_of(options, clamp);
  auto of_bytes = matcher_within(collection, options, spelling, tolerance, cutoff);
  if (collection.content() != Content::text) return of_bytes;
  if (tolerance.errors == 0) return with_unicode(std::move(of_bytes), options);
  if (options.raw_bytes || !holds_wide_characters(collection)) return of_bytes;
  tolerance.by_characters = true;
  return either_of([](std::string_view pattern) { return is_plain(pattern, Content::text); },
                   matcher_within(collection, options, spelling, tolerance, cutoff), std::move(of_bytes));
}

/// For a pattern that has no hit with fewer than so many differences, finds those that have so many.
std::unique_ptr<Matcher> matcher_of_level(const Collection& collection, const SearchOptions& options,
                                          const Spelling& spelling, u32 differences) {
  std::unique_ptr<Matcher> all;
  for (u32 bulge = 0; bulge <= std::min(options.bulges, differences); ++bulge) {
    if (differences - bulge > options.mismatches + options.edits) continue;
    SearchOptions level = options;
    (options.edits > 0 ? level.edits : level.mismatches) = differences - bulge;
    level.bulges = bulge;
    auto matcher =
        within_sources(collection, options.sources, matcher_of_all_hits(collection, level, spelling, 0));
    all = all ? union_of(std::move(all), std::move(matcher)) : std::move(matcher);
  }
  return all;
}

}  // namespace

Tolerance tolerance_of(const SearchOptions& options, u64 clamp) {
  check_numbers(options);
  return {.errors = options.mismatches + options.edits,
          .has_gaps = options.edits > 0,
          .bulge = options.bulges,
          .pam = spelled_pam(options.pam),
          .pam_side = options.pam_side,
          .clamp = options.mismatches > 0 ? clamp : 0};
}

std::unique_ptr<Matcher> matcher_for(const Collection& collection, const SearchOptions& options,
                                     const Spelling& spelling) {
  check_numbers(options);
  check_content(collection, options);
  const u32 most_differences = options.mismatches + options.edits + options.bulges;
  if (!options.best || most_differences == 0) {
    return within_sources(collection, options.sources, matcher_of_all_hits(collection, options, spelling, 0));
  }
  std::vector<std::unique_ptr<Matcher>> levels;
  for (u32 differences = 0; differences <= most_differences; ++differences) {
    levels.push_back(matcher_of_level(collection, options, spelling, differences));
  }
  return first_to_match(collection, std::move(levels));
}

std::vector<std::unique_ptr<Matcher>> count_levels_for(const Collection& collection,
                                                       const SearchOptions& options,
                                                       const Spelling& spelling) {
  std::vector<std::unique_ptr<Matcher>> levels;
  if (options.max_count == SearchOptions{}.max_count || options.best || !options.sources.is_all())
    return levels;
  const auto add_level = [&](u32 mismatches) {
    const SearchOptions fewer{
        .strand = options.strand, .mismatches = mismatches, .pam = options.pam, .pam_side = options.pam_side};
    levels.push_back(matcher_within(collection, fewer, spelling, tolerance_of(fewer), Cutoff::any));
  };
  // Every exact occurrence is a hit under any tolerance. One with a mismatch may give way to a better site
  // under edits, and in text a mismatch may be a character.
  if (options.mismatches + options.edits + options.bulges > 0) add_level(0);
  if (options.mismatches > 1 && collection.content() != Content::text) add_level(1);
  levels.push_back(matcher_of_all_hits(collection, options, spelling, 0, Cutoff::any));
  return levels;
}

std::unique_ptr<Matcher> matcher_for_primers(const Collection& collection, const SearchOptions& options,
                                             const Spelling& spelling, u64 clamp) {
  return within_sources(collection, options.sources,
                        matcher_of_all_hits(collection, options, spelling, clamp));
}

}  // namespace psidx::detail
