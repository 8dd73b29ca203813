#include "search/seed_verify/candidate_search.hpp"

#include <algorithm>
#include <cmath>

namespace psidx::detail {
namespace {

constexpr u64 nodes_in_step = 512;
constexpr u64 seed_hits_at_once = 4096;
/// A batch may hold so many candidates, however small the index is.
constexpr u64 fewest_held = u64{1} << 18;
/// Past one candidate in so many positions, a scan is cheaper. So candidates take half a bit a symbol at
/// most.
constexpr u64 positions_per_row = 128;
/// However small the index is, a probe may have so many candidates, and take so many steps.
constexpr u64 fewest_rows = 4096;
constexpr double fewest_steps = 20'000;

u64 trusted_length(const Shard& shard, const LetterTable& letters) {
  // Without a copy of the text, a false candidate costs far more than reading on would have.
  const double spare_bits = shard.has_copy() ? 12 : 60;
  const double bits = std::log2(static_cast<double>(shard.csa.size()) + 1) + spare_bits;
  return static_cast<u64>(bits / std::log2(letters.effective_size()));
}

}  // namespace

CandidateSearch::CandidateSearch(const Shard& shard, const LetterTable& letters, const Tolerance& tolerance,
                                 bool leaves_repeats)
    : shard_(&shard),
      comparer_(shard.csa.alphabet(), letters),
      tolerance_(&tolerance),
      planner_(shard, letters, tolerance),
      leaves_repeats_(leaves_repeats),
      most_rows_(fewest_rows + shard.csa.size() / positions_per_row),
      most_steps_(static_cast<u64>(std::max(fewest_steps, scan_cost(shard)))),
      trusted_length_(trusted_length(shard, letters)) {}

bool CandidateSearch::run(std::span<const StrandProbe> probes) {
  tasks_.assign(probes.size(), {});
  for (u64 i = 0; i < probes.size(); ++i) {
    tasks_[i].probe = probes[i];
    tasks_[i].filter = &planner_.plan(probes[i]);
    tasks_[i].most_rows = most_rows(tasks_[i]);
    tasks_[i].is_given_up = tasks_[i].filter->cost > 4 * static_cast<double>(most_steps_);
  }
  stack_.clear();
  seed_hits_.clear();
  held_ = 0;
  for (begin_searches(); !stack_.empty() || !seed_hits_.empty(); step()) {
    if (held_ > std::max(fewest_held, 2 * most_rows_) && probes.size() > 2) return false;
    if (stack_.empty() || seed_hits_.size() >= seed_hits_at_once) locate_seed_hits();
  }
  for (Task& task : tasks_) std::ranges::sort(task.candidates);
  return true;
}

u64 CandidateSearch::most_rows(const Task& task) const {
  if (!leaves_repeats_) return most_rows_;
  const double by_chance = task.filter->cost / candidate_cost(*shard_, task.probe.size());
  const double most = static_cast<double>(u64{64} << tolerance_->errors) + 4 * by_chance;
  return static_cast<u64>(std::min(most, static_cast<double>(most_rows_)));
}

/// Each search opens with a forced run, which `Csa::find` reads fastest.
void CandidateSearch::begin_searches() {
  std::vector<Node> nodes;
  std::vector<std::string_view> seeds;
  for (u32 number = 0; number < tasks_.size(); ++number) {
    const Task& task = tasks_[number];
    for (u8 search = 0; search <= tolerance_->errors && !task.is_given_up; ++search) {
      if (!task.filter->is_needed(search)) continue;
      const u64 start = task.filter->ends[search];
      Node node{.rows = {}, .position = start, .task = number, .search = search};
      node.position -= forced_run(task, node);
      nodes.push_back(node);
      seeds.push_back(task.probe.bytes.substr(node.position, start - node.position));
    }
  }
  std::vector<RowRange> rows(seeds.size());
  shard_->csa.find(seeds, rows);
  for (u64 i = 0; i < nodes.size(); ++i) {
    nodes[i].rows = rows[i];
    if (!rows[i].empty()) add_with_bulges(nodes[i]);
  }
}

/// How many of the node's next letters can only match as they are.
u64 CandidateSearch::forced_run(const Task& task, const Node& node) const {
  u64 from = task.filter->literal_from[node.position];
  // Errors are allowed again from the end of the piece that allows one more than the node has.
  u64 next_choice = node.errors < node.search ? task.filter->ends[node.search - node.errors - 1] : 0;
  if (tolerance_->bulge > 0 && (node.shift == 0 || node.is_in_bulge)) next_choice = node.position;
  next_choice = std::min({next_choice, node.position, task.probe.free.end});
  if (next_choice > task.probe.free.begin) from = std::max(from, next_choice);
  return std::min(node.position - from, 2 * trusted_length_);
}

/// Whether the node's next `count` letters may all be wrong.
bool CandidateSearch::allows_errors(const Task& task, const Node& node, u32 count) {
  const u64 letter = node.position - count;
  return node.errors + count + task.filter->pieces[letter] <= node.search && task.probe.is_free(letter);
}

/// Whether the next symbol may be one of a bulge of the text.
bool CandidateSearch::allows_bulge(const Task& task, const Node& node) const {
  return node.shift < static_cast<int>(tolerance_->bulge) && (node.shift == 0 || node.is_in_bulge) &&
         tolerance_->bulge > 0 && node.position > task.probe.free.begin &&
         node.position < task.probe.free.end;
}

/// Replaces the nodes at the top of the stack by their children.
void CandidateSearch::step() {
  narrowed_from_.clear();
  narrowed_.clear();
  narrowed_by_.clear();
  branched_from_.clear();
  branched_.clear();
  branches_.clear();
  const u64 first = stack_.size() - std::min<u64>(stack_.size(), nodes_in_step);
  for (const Node& node : std::span(stack_).subspan(first)) {
    Task& task = tasks_[node.task];
    if (++task.steps > most_steps_) task.is_given_up = true;
    if (task.is_given_up) continue;
    if (const u64 run = forced_run(task, node); run > 0) {
      narrowed_from_.push_back(node);
      narrowed_.push_back(node.rows);
      narrowed_by_.emplace_back(task.probe.bytes.data() + (node.position - run), run);
    } else {
      branched_from_.push_back(node);
      branched_.push_back(node.rows);
    }
  }
  stack_.resize(first);

  shard_->csa.branch_left(branched_, branches_);
  for (const Branch& branch : branches_) {
    if (branch.label != terminator) descend(branched_from_[branch.source], branch.label, branch.range);
  }
  shard_->csa.psi().backward_search(narrowed_, narrowed_by_, shard_->csa.alphabet().symbols());
  for (u64 i = 0; i < narrowed_.size(); ++i) {
    if (narrowed_[i].empty()) continue;
    const Node& parent = narrowed_from_[i];
    add_with_bulges({narrowed_[i], parent.position - narrowed_by_[i].size(), parent.task, parent.search,
                     parent.errors, parent.shift});
  }
}

void CandidateSearch::descend(const Node& parent, Symbol symbol, RowRange rows) {
  if (rows.empty()) return;
  const Task& task = tasks_[parent.task];
  Node child{rows, parent.position - 1, parent.task, parent.search, parent.errors, parent.shift};
  if (comparer_[task.probe.bytes[child.position]].matches[symbol]) {
    // No edit does better than a match that is at hand.
    add_with_bulges(child);
  } else if (allows_errors(task, parent, 1)) {
    ++child.errors;
    add_with_bulges(child);
    if (tolerance_->has_gaps) add_gaps(parent, symbol, rows);
    // The first byte of a character pays for them all.
    if (tolerance_->by_characters && is_continuation_byte(comparer_.alphabet().byte(symbol)) &&
        parent.shift < static_cast<int>(tolerance_->slack())) {
      add({rows, parent.position, parent.task, parent.search, parent.errors,
           static_cast<std::int8_t>(parent.shift + 1)});
    }
  }
  if (allows_bulge(task, parent)) {
    add({rows, parent.position, parent.task, parent.search, parent.errors,
         static_cast<std::int8_t>(parent.shift + 1), true});
  }
}

/// Takes a symbol that does not match for an extra one, or skips letters until one matches it.
void CandidateSearch::add_gaps(const Node& parent, Symbol symbol, RowRange rows) {
  const auto add_gap = [&](u32 letters, u32 errors, int shift) {
    add({rows, parent.position - letters, parent.task, parent.search, static_cast<u8>(parent.errors + errors),
         static_cast<std::int8_t>(parent.shift + shift)});
  };
  add_gap(0, 1, 1);
  const Task& task = tasks_[parent.task];
  for (u32 skipped = 1; skipped < parent.position && allows_errors(task, parent, skipped); ++skipped) {
    if (comparer_[task.probe.bytes[parent.position - skipped - 1]].matches[symbol]) {
      return add_gap(skipped + 1, skipped, -static_cast<int>(skipped));
    }
  }
}

/// Adds a node, and those that skip its next letters as a bulge of the guide.
void CandidateSearch::add_with_bulges(const Node& node) {
  add(node);
  if (tolerance_->bulge == 0 || node.shift != 0) return;
  const Range free = tasks_[node.task].probe.free;
  for (u32 size = 1;
       size <= tolerance_->bulge && node.position > free.begin + size && node.position < free.end; ++size) {
    add({node.rows, node.position - size, node.task, node.search, node.errors,
         static_cast<std::int8_t>(-static_cast<int>(size))});
  }
}

void CandidateSearch::add(const Node& node) {
  // What is left of the probe may be inserted, even where the record has no more to read.
  if (node.position == 0 || (tolerance_->has_gaps && node.errors + node.position <= node.search)) {
    return add_seed_hit(node);
  }
  constexpr u64 letters_per_error = 3;
  const u64 read = tasks_[node.task].filter->ends[node.search] - node.position;
  if (read >= trusted_length_ + letters_per_error * node.errors && node.rows.size() == 1)
    return add_seed_hit(node);
  stack_.push_back(node);
}

void CandidateSearch::add_seed_hit(const Node& node) {
  Task& task = tasks_[node.task];
  if (!tolerance_->has_gaps && node.errors + node.position < task.filter->fewest_errors(node.search)) return;
  task.rows += node.rows.size();
  if (task.rows > task.most_rows) task.is_given_up = true;
  if (task.is_given_up) return;
  held_ += node.rows.size();
  seed_hits_.push_back({node.rows, node.task, static_cast<std::int64_t>(node.position) - node.shift});
}

void CandidateSearch::locate_seed_hits() {
  std::erase_if(seed_hits_, [this](const SeedHit& seed_hit) { return tasks_[seed_hit.task].is_given_up; });
  std::vector<RowRange> rows;
  u64 total = 0;
  for (const SeedHit& seed_hit : seed_hits_) total += rows.emplace_back(seed_hit.rows).size();
  std::vector<u64> positions(total);
  const Csa& csa = shard_->csa;
  csa.locate(rows, positions);

  Range record;
  const u64* position = positions.data();
  for (const SeedHit& seed_hit : seed_hits_) {
    for (const u64* const end = position + seed_hit.rows.size(); position != end; ++position) {
      if (*position - record.begin >= record.size()) record = csa.string(csa.string_at(*position));
      if (record.empty()) continue;
      const auto start =
          static_cast<u64>(std::max<std::int64_t>(0, static_cast<std::int64_t>(*position) - seed_hit.offset));
      tasks_[seed_hit.task].candidates.push_back(std::clamp(start, record.begin, record.end - 1));
    }
  }
  seed_hits_.clear();
}

}  // namespace psidx::detail
