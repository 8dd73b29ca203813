#include "search/seed_verify/suffix_filter.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "search/backtracking/search_plan.hpp"

namespace psidx::detail {
namespace {

/// The first search has only its own piece to thin its rows out.
constexpr double first_piece_share = 1.3;
/// Real texts repeat themselves, and so give more candidates than random ones.
constexpr double repeat_factor = 4;
/// About how many leftward steps one estimate takes.
constexpr double cost_of_estimate = 60;
/// A letter that matches more of the text than this is a wildcard.
constexpr double wildcard_share = 0.8;
constexpr u64 fewest_wildcards = 4;
constexpr u32 most_prefixes = 8;

}  // namespace

double candidate_cost(const Shard& shard, u64 probe_size) {
  const auto walk = static_cast<double>(shard.csa.samples().effective_spacing());
  const auto size = static_cast<double>(probe_size);
  return shard.has_copy() ? 8 + walk / 2 + size / 50 : 20 + walk + size;
}

double scan_cost(const Shard& shard) {
  return static_cast<double>(shard.csa.size()) * (shard.has_copy() ? 0.3 : 1.3);
}

const SuffixFilter& SuffixFilterPlanner::plan(const StrandProbe& probe) {
  // Probes share a plan if they differ only in letters that match only themselves.
  outline_.resize(probe.size());
  for (u64 i = 0; i < probe.size(); ++i) {
    outline_[i] = comparer_.is_literal(probe.bytes[i]) ? '\0' : probe.bytes[i];
  }
  outline_ += probe.free.begin == 0 ? '>' : '<';
  const auto [place, is_new] = plans_.try_emplace(outline_);
  SuffixFilter& filter = place->second;
  if (!is_new) return filter;

  filter.ends = even_cuts(probe, probe.size());
  filter.cost = estimate_cost(probe, filter);
  stop_before_wildcards(probe, filter);
  improve(probe, filter);
  for (u64 piece = 0; piece < filter.ends.size(); ++piece) {
    filter.pieces.resize(filter.ends[piece], static_cast<u8>(piece));
  }
  filter.literal_from.resize(probe.size() + 1);
  for (u64 i = 0; i < probe.size(); ++i)
    filter.literal_from[i + 1] = outline_[i] == '\0' ? filter.literal_from[i] : i + 1;
  return filter;
}

double SuffixFilterPlanner::share(char letter) const {
  const LetterTable::Letter& found = (*letters_)[letter];
  return std::max<double>(1 / letters_->effective_size(), found.symbol_count > 1 ? found.share : 0);
}

std::vector<u64> SuffixFilterPlanner::even_cuts(const StrandProbe& probe, u64 size) const {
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
void SuffixFilterPlanner::stop_before_wildcards(const StrandProbe& probe, SuffixFilter& filter) const {
  u64 wildcards = 0;
  u32 weighed = 0;
  for (u64 size = probe.size(); size > tolerance_->errors && weighed < most_prefixes; --size) {
    if (outline_[size - 1] != '\0' && share(probe.bytes[size - 1]) > wildcard_share) {
      ++wildcards;
    } else if (std::exchange(wildcards, 0) >= fewest_wildcards) {
      ++weighed;
      SuffixFilter tried;
      tried.ends = even_cuts(probe, size);
      tried.cost = estimate_cost(probe, tried);
      if (tried.cost < filter.cost) filter = std::move(tried);
    }
  }
}

/// Moves runs of cuts by a letter at a time, while that helps and the search is worth the planning.
void SuffixFilterPlanner::improve(const StrandProbe& probe, SuffixFilter& filter) const {
  double effort = 0;
  SuffixFilter tried;
  const auto move_cuts = [&](u32 first, u32 end, bool rightward) {
    tried.ends = filter.ends;
    for (u32 cut = first; cut < end; ++cut) rightward ? ++tried.ends[cut] : --tried.ends[cut];
    if (tried.ends[0] == 0 || !std::ranges::is_sorted(tried.ends) || effort > filter.cost) return false;
    effort += cost_of_estimate;
    tried.cost = estimate_cost(probe, tried);
    if (tried.cost >= filter.cost) return false;
    filter = tried;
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

double SuffixFilterPlanner::estimate_cost(const StrandProbe& probe, const SuffixFilter& filter) const {
  double cost = 0;
  for (u32 search = 0; search <= tolerance_->errors; ++search) {
    if (filter.is_needed(search)) cost += estimate_cost(probe, filter, search);
  }
  return cost;
}

double SuffixFilterPlanner::estimate_cost(const StrandProbe& probe, const SuffixFilter& filter,
                                          u32 search) const {
  // For each number of errors, the strings that the search admits so far, and the rows that they should have.
  std::array<double, max_budget + 1> strings{1};
  std::array<double, max_budget + 1> rows{static_cast<double>(shard_->csa.size())};
  const double symbols = letters_->effective_size();
  const double ways = tolerance_->has_gaps ? ways_to_edit : 1;
  double steps = 0;
  double all_rows = rows[0];
  u32 piece = search;
  for (u64 letter = filter.ends[search]; letter-- > 0;) {
    if (all_rows < 1e-4) return steps;
    while (piece > 0 && letter < filter.ends[piece - 1]) --piece;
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
