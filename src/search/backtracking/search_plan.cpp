#include "search/backtracking/search_plan.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace psidx::detail {
namespace {

/// The leftmost seed has nothing on its left to thin its rows out, so it gets more than its share.
constexpr float first_piece_weight = 1.3F;
/// A letter that says less than this is a wildcard.
constexpr float wildcard_bits = 0.25F;
constexpr u32 least_wildcard_run = 4;
/// How many starts are weighed for one search.
constexpr u32 most_starts = 8;
/// The symbols that a check reads, on average, before it fails.
constexpr double symbols_to_fail = 3;

}  // namespace

u32 cut_into_pieces(const StrandProbe& probe, const LetterTable& letters, u32 budget,
                    std::vector<Place>& out) {
  const std::string_view pattern = probe.bytes;
  float bits_left = 0;
  for (const char byte : pattern) bits_left += letters[byte].bits;
  const u32 pieces = pattern.size() > budget ? budget + 1 : 0;

  std::size_t next = 0;
  for (u32 piece = 0; next < pattern.size(); ++piece) {
    const u32 later = pieces == 0 ? 0 : pieces - 1 - piece;
    const float weight = piece == 0 ? first_piece_weight : 1;
    float wanted = bits_left * weight / (weight + static_cast<float>(later));
    bool is_first = true;
    do {
      const auto& letter = letters[pattern[next++]];
      out.push_back(
          {&letter, static_cast<u8>(piece), std::exchange(is_first, false), false, probe.is_free(next - 1)});
      wanted -= letter.bits;
      bits_left -= letter.bits;
    } while (next + later < pattern.size() && (later == 0 || wanted > letters[pattern[next]].bits / 2));
    out.back().closes_piece = true;
  }
  return pieces;
}

CostModel::CostModel(const Csa& csa, const LetterTable& letters)
    : rows_(static_cast<double>(csa.size())), alphabet_size_(letters.effective_size()) {}

double CostModel::check_cost(u32 start) const { return Csa::right_step_cost * (start + symbols_to_fail); }

u32 CostModel::best_start(const Rule& rule) const {
  const auto end = std::ranges::upper_bound(rule.places, rule.seed, {}, &Place::piece);
  u32 best = static_cast<u32>(end - rule.places.begin());
  double best_cost = -1;
  u32 wildcards = 0;
  u32 weighed = 0;
  for (u32 start = best; start > 0 && rule.places[start - 1].piece == rule.seed; --start) {
    if (rule.places[start - 1].letter->bits < wildcard_bits) {
      ++wildcards;
    } else if (std::exchange(wildcards, 0) >= least_wildcard_run) {
      if (best_cost < 0) best_cost = search_cost(rule, best, std::numeric_limits<double>::max());
      const double cost = search_cost(rule, start, best_cost);
      if (cost < best_cost) {
        best = start;
        best_cost = cost;
      }
      if (++weighed == most_starts) break;
    }
  }
  return best;
}

double CostModel::search_cost(const Rule& rule, u32 start, double ceiling) const {
  // For each tally, the strings that the rule admits so far, and the rows that they are expected to have.
  struct Estimate {
    double strings = 0;
    double rows = 0;
  };
  constexpr u32 tallies = 2 * (max_budget + 1);
  const auto slot = [](MismatchTally tally) { return 2 * u32{tally.used} + (tally.has_mismatch ? 1 : 0); };
  std::array<Estimate, tallies> level{};
  level[slot(rule.initial_tally())] = {1, rows_};

  double cost = 0;
  double rows = rows_;
  for (u32 position = start; position-- > 0 && cost < ceiling && rows > 0.01;) {
    const Place& place = rule.places[position];
    const double share = place.letter->share;
    const double matching = std::clamp(share * alphabet_size_, 1.0, alphabet_size_);
    std::array<Estimate, tallies> next{};
    rows = 0;
    for (u32 i = 0; i < tallies; ++i) {
      const Estimate from = level[i];
      if (from.rows == 0) continue;
      cost += std::min(from.strings, from.rows);
      for (const bool is_match : {true, false}) {
        MismatchTally tally{static_cast<u8>(i / 2), i % 2 == 1};
        if (!rule.take(place, place.opens_piece, is_match, tally)) continue;
        const double kept = from.rows * (is_match ? share : 1 - share);
        Estimate& to = next[slot(tally)];
        to.strings =
            std::min(rows_, to.strings + from.strings * (is_match ? matching : alphabet_size_ - matching));
        to.rows += kept;
        rows += kept;
      }
    }
    level = next;
  }
  // The site that the user had in mind is no accident, and is read to its end.
  return cost + start + (start < rule.places.size() ? rows * check_cost(start) : 0);
}

}  // namespace psidx::detail
