#include "search/approximate/staircase.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "search/approximate/search_plan.hpp"

namespace psidx::detail {
namespace {

/// The first search has only its own piece to thin its rows out.
constexpr double first_piece_share = 1.3;
/// Real texts repeat themselves, and so give more candidates than random ones.
constexpr double repeat_factor = 4;
/// About how many leftward steps one forecast takes.
constexpr double forecast_cost = 60;
/// A letter that matches more of the text than this is a wildcard.
constexpr double wildcard_share = 0.8;
constexpr u64 fewest_wildcards = 4;
constexpr u32 most_prefixes = 8;

}  // namespace

double candidate_cost(const Shard& shard, u64 probe_size) {
  const auto walk = static_cast<double>(shard.csa.samples().spacing());
  const auto size = static_cast<double>(probe_size);
  return shard.has_copy() ? 8 + walk / 2 + size / 50 : 20 + walk + size;
}

double scan_cost(const Shard& shard) {
  return static_cast<double>(shard.csa.size()) * (shard.has_copy() ? 0.3 : 1.3);
}

const Staircase& StaircasePlanner::plan(const StrandProbe& probe) {
  // Probes share a plan if they differ only in letters that match only themselves.
  outline_.resize(probe.size());
  for (u64 i = 0; i < probe.size(); ++i) {
    outline_[i] = comparer_.is_literal(probe.bytes[i]) ? '\0' : probe.bytes[i];
  }
  outline_ += probe.free.begin == 0 ? '>' : '<';
  const auto [place, is_new] = plans_.try_emplace(outline_);
  Staircase& staircase = place->second;
  if (!is_new) return staircase;

  staircase.ends = even_cuts(probe, probe.size());
  staircase.cost = forecast(probe, staircase);
  stop_before_wildcards(probe, staircase);
  improve(probe, staircase);
  for (u64 piece = 0; piece < staircase.ends.size(); ++piece) {
    staircase.pieces.resize(staircase.ends[piece], static_cast<u8>(piece));
  }
  staircase.literal_from.resize(probe.size() + 1);
  for (u64 i = 0; i < probe.size(); ++i)
    staircase.literal_from[i + 1] = outline_[i] == '\0' ? staircase.literal_from[i] : i + 1;
  return staircase;
}

double StaircasePlanner::share(char letter) const {
  const LetterTable::Letter& found = (*letters_)[letter];
  return std::max<double>(1 / letters_->effective_size(), found.symbol_count > 1 ? found.share : 0);
}

std::vector<u64> StaircasePlanner::even_cuts(const StrandProbe& probe, u64 size) const {
  const auto weight = [&](u64 letter) { return probe.is_free(letter) ? 1 - share(probe.bytes[letter]) : 0; };
  double total = 0;
  for (u64 letter = 0; letter < size; ++letter) total += weight(letter);
  std::vector<u64> ends;
  double sum = weight(0);
  for (u64 end = 1; ends.size() < tolerance_->errors; ends.push_back(end)) {
    const double wanted = total * (first_piece_share + static_cast<double>(ends.size())) /
                          (first_piece_share + tolerance_->errors);
    for (; end < size && sum < wanted; ++end) sum += weight(end);
  }
  ends.push_back(size);
  return ends;
}

/// A search that must first cross a run of wildcards reads much of the index. Every site of the probe is one
/// of its prefixes too, so the pieces may end before such a run, and leave the rest to the check of the text.
void StaircasePlanner::stop_before_wildcards(const StrandProbe& probe, Staircase& staircase) const {
  u64 wildcards = 0;
  u32 weighed = 0;
  for (u64 size = probe.size(); size > tolerance_->errors && weighed < most_prefixes; --size) {
    if (outline_[size - 1] != '\0' && share(probe.bytes[size - 1]) > wildcard_share) {
      ++wildcards;
    } else if (std::exchange(wildcards, 0) >= fewest_wildcards) {
      ++weighed;
      Staircase tried;
      tried.ends = even_cuts(probe, size);
      tried.cost = forecast(probe, tried);
      if (tried.cost < staircase.cost) staircase = std::move(tried);
    }
  }
}

/// Moves runs of cuts by a letter at a time, while that helps and the search is worth the planning.
void StaircasePlanner::improve(const StrandProbe& probe, Staircase& staircase) const {
  double effort = 0;
  Staircase tried;
  const auto move_cuts = [&](u32 first, u32 end, bool rightward) {
    tried.ends = staircase.ends;
    for (u32 cut = first; cut < end; ++cut) rightward ? ++tried.ends[cut] : --tried.ends[cut];
    if (tried.ends[0] == 0 || !std::ranges::is_sorted(tried.ends) || effort > staircase.cost) return false;
    effort += forecast_cost;
    tried.cost = forecast(probe, tried);
    if (tried.cost >= staircase.cost) return false;
    staircase = tried;
    return true;
  };
  for (bool is_better = true; std::exchange(is_better, false);) {
    for (u32 first = 0; first < tolerance_->errors; ++first) {
      for (u32 end = first + 1; end <= tolerance_->errors; ++end) {
        for (const bool rightward : {true, false}) {
          while (move_cuts(first, end, rightward)) is_better = true;
        }
      }
    }
  }
}

double StaircasePlanner::forecast(const StrandProbe& probe, const Staircase& staircase) const {
  double cost = 0;
  for (u32 search = 0; search <= tolerance_->errors; ++search) {
    if (staircase.is_needed(search)) cost += forecast(probe, staircase, search);
  }
  return cost;
}

double StaircasePlanner::forecast(const StrandProbe& probe, const Staircase& staircase, u32 search) const {
  // For each number of errors, the strings that the search admits so far, and the rows that they should have.
  std::array<double, max_budget + 1> strings{1};
  std::array<double, max_budget + 1> rows{static_cast<double>(shard_->csa.size())};
  const double symbols = letters_->effective_size();
  const double ways = tolerance_->has_gaps ? ways_to_edit : 1;
  double steps = 0;
  double all_rows = rows[0];
  u32 piece = search;
  for (u64 letter = staircase.ends[search]; letter-- > 0;) {
    if (all_rows < 1e-4) return steps;
    while (piece > 0 && letter < staircase.ends[piece - 1]) --piece;
    const double match = share(probe.bytes[letter]);
    const double error = probe.is_free(letter) ? ways * (1 - match) : 0;
    all_rows = 0;
    for (u32 errors = search - piece + 1; errors-- > 0;) {
      steps += std::min(strings[errors], rows[errors]);
      strings[errors] = symbols * (strings[errors] * match + (errors > 0 ? strings[errors - 1] * error : 0));
      rows[errors] = rows[errors] * match + (errors > 0 ? rows[errors - 1] * error : 0);
      all_rows += rows[errors];
    }
  }
  return steps + repeat_factor * all_rows * candidate_cost(*shard_, probe.size());
}

}  // namespace psidx::detail
