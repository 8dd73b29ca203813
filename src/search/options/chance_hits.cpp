#include "search/options/chance_hits.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numeric>
#include <utility>

#include "base/format_message.hpp"
#include "search/backtracking/search_plan.hpp"
#include "search/options/matcher_choice.hpp"

namespace psidx::detail {

ChanceHits::ChanceHits(const Collection& collection, const SearchOptions& options)
    : tolerance_(tolerance_of(options)),
      content_(collection.content()),
      has_codes_(options.iupac.value_or(true) && content_ != Content::text),
      symbols_(content_ == Content::dna
                   ? 4
                   : LetterTable(collection.members()[0].shard.csa, {}, {}).effective_size()) {
  const double strands = content_ == Content::dna && options.strand == Strand::both ? 2 : 1;
  for (const auto& member : collection.members())
    positions_ += strands * static_cast<double>(member.shard.csa.size());
}

double ChanceHits::share_of(char letter) const {
  if (!has_codes_) return 1 / symbols_;
  if (content_ == Content::protein) return to_capital(letter) == 'X' ? 1 : 1 / symbols_;
  return std::max(1, std::popcount(bases_of(to_capital(letter) == 'I' ? 'N' : to_dna(letter)))) / symbols_;
}

double ChanceHits::chance(std::string_view pattern) const {
  constexpr double negligible = 1e-7;
  // The chance of each number of errors so far.
  std::array<double, max_budget + 1> chances{1};
  for (const char code : tolerance_.pam)
    chances[0] *= std::max(1, static_cast<u8>(code) < first_code_byte
                                  ? 1
                                  : std::popcount(static_cast<u8>(code) - first_code_byte)) /
                  symbols_;
  double sum = chances[0];
  while (!pattern.empty() && sum > negligible) {
    const std::string_view place = content_ == Content::text
                                       ? std::exchange(pattern, pattern.substr(1)).substr(0, 1)
                                       : take_position(pattern);
    double match = share_of(place[0]);
    if (place.size() > 1)
      match = place[1] == '^' ? 1 - match : std::min(1.0, match * static_cast<double>(place.size() - 2));
    const double error = (tolerance_.has_gaps ? ways_to_edit : 1) * (1 - match);
    for (u32 errors = tolerance_.errors + 1; errors-- > 0;) {
      chances[errors] = chances[errors] * match + (errors > 0 ? chances[errors - 1] * error : 0);
    }
    sum = std::accumulate(chances.begin(), chances.end(), 0.0);
  }
  return std::min(1.0, sum);
}

std::optional<Message> ChanceHits::warning(std::string_view pattern) const {
  if (tolerance_.errors == 0) return std::nullopt;
  const double share = chance(pattern);
  const bool is_everywhere = share >= 0.1;
  if (!is_everywhere && (share < 1e-4 || share * positions_ < 1e6)) return std::nullopt;
  const std::string where = is_everywhere
                                ? "nearly everywhere"
                                : fmt::format("some {:.0f} million times", share * positions_ / 1e6);
  return message(
      "would match {} by chance with {}, which can take long; allow fewer differences, or use {} or {}",
      where, option(tolerance_.has_gaps ? "edits" : "mismatches", std::to_string(tolerance_.errors)),
      option("best", true), option("max_hits"));
}

}  // namespace psidx::detail
