#include "queries/windows/window_scan.hpp"

#include <algorithm>

#include "base/format_message.hpp"
#include "base/unicode.hpp"
#include "psidx/error.hpp"
#include "psidx/resources.hpp"

namespace psidx::detail {
namespace {

constexpr u64 least_window_block = u64{1} << 12;
constexpr u64 usual_window_block = u64{1} << 16;

/// What one job takes: a block, or the extensions of some groups.
u64 window_job_bytes(u64 block_size, u64 length) {
  constexpr u64 for_extensions = u64{1} << 19;
  return for_extensions + (block_size + length) * (sizeof(Row) + 2) + block_size * 2 * sizeof(RowRange);
}

u64 window_bits_bytes(const Shard& shard) { return 3 * BitTrie::bytes_for(shard.csa.size()); }

ProgressMeter& in_stage(ProgressMeter& progress, std::string_view stage, u64 total) {
  progress.begin(stage, total);
  return progress;
}

}  // namespace

u64 WindowScan::least_memory(const Shard& shard, u64 length) {
  return window_bits_bytes(shard) + window_job_bytes(least_window_block, length);
}

u64 WindowScan::memory_limit(u64 memory) { return memory != 0 ? memory : available_resources().memory; }

WindowScan::Plan WindowScan::plan(const Collection& collection, const Settings& settings) {
  constexpr u64 one_mib = u64{1} << 20;
  const Collection::Member& member = collection.members().front();
  const u64 memory = memory_limit(settings.memory);
  const u64 least = least_memory(member.shard, settings.length);
  if (memory < least) {
    throw MemoryError(message("{} is too little for the windows of these {} symbols; {} will do",
                              settings.memory != 0 ? option("memory") : Message("the free memory"),
                              member.shard.symbol_count(),
                              option("memory", fmt::format("{}M", ceil_div(least, one_mib)))));
  }
  collection.expect_work(member.shard.csa.size());
  // The program and the mapped index are resident too, so they come before all that only adds speed.
  const u64 taken = window_bits_bytes(member.shard) + member.file.size() + 16 * one_mib;
  const u64 room = memory - std::min(memory, taken);

  // A block is no shorter than a window, or most of its text would be walked again for the next.
  Plan chosen{usable_threads(settings.threads), std::max(usual_window_block, settings.length)};
  const auto for_jobs = [&] {
    return (chosen.threads == 1 ? 1 : jobs_per_thread * chosen.threads) *
           window_job_bytes(chosen.block_size, settings.length);
  };
  while (for_jobs() > room && chosen.threads > 1) --chosen.threads;
  while (for_jobs() > room && chosen.block_size > least_window_block)
    chosen.block_size = std::max(chosen.block_size / 2, least_window_block);
  chosen.spare = room - std::min(room, for_jobs());
  return chosen;
}

WindowScan::WindowScan(const Collection& collection, const Settings& settings, ProgressMeter& progress)
    : shard_(collection.members().front().shard),
      length_(settings.length),
      progress_(in_stage(progress, "grouping", shard_.symbol_count())),
      plan_(plan(collection, settings)),
      threads_(plan_.threads),
      unpacked_(shard_.csa, plan_.spare, plan_.threads),
      groups_(shard_.csa, length_, progress) {
  if (settings.has_both_strands) reverse_.emplace(shard_.csa, groups_, length_);
}

std::vector<Range> WindowScan::stretches_with_repeats() const {
  const Csa& csa = shard_.csa;
  const u64 spacing = csa.samples().effective_spacing();
  const Range whole{0, csa.size()};
  if (reverse_) return {whole};
  constexpr u64 bytes_for_a_row = 48;
  const std::optional<std::vector<RowRange>> groups =
      groups_.repeated(std::min(csa.size() / (4 * spacing), spare_memory() / bytes_for_a_row));
  if (!groups) return {whole};

  constexpr u64 groups_in_a_task = 1024;
  std::vector<std::vector<u64>> located(ceil_div(groups->size(), groups_in_a_task));
  for_each_task(located.size(), 0, [&](u64 task) {
    const u64 first = task * groups_in_a_task;
    const auto some = std::span(*groups).subspan(first, std::min(groups_in_a_task, groups->size() - first));
    for (const RowRange rows : some) located[task].resize(located[task].size() + rows.size());
    csa.locate(some, located[task]);
  });
  std::vector<u64> positions;
  for (const std::vector<u64>& some : located) positions.insert(positions.end(), some.begin(), some.end());
  std::ranges::sort(positions);

  // A stretch has a cost of its own, so a short gap is cheaper to walk through.
  const u64 shortest_gap = 4 * (length_ + spacing);
  std::vector<Range> stretches;
  for (const u64 position : positions) {
    if (position >= csa.size()) break;
    if (stretches.empty() || position >= stretches.back().end + shortest_gap)
      stretches.push_back({position, position});
    stretches.back().end = position + 1;
  }
  return stretches;
}

void WindowScan::fill(WindowBlock& block) const {
  constexpr u64 beside = max_character_size - 1;
  const Csa& csa = shard_.csa;
  block.text_start = block.starts.begin - std::min(block.starts.begin, beside);
  block.text.resize(std::min(block.starts.end + length_ - 1 + beside, csa.size()) - block.text_start);
  block.rows.resize(block.text.size());
  csa.walk_text(block.text_start, block.text, block.rows);

  const std::string_view text =
      std::string_view(block.text).substr(block.margin(), block.size() + length_ - 1);
  const Row* const rows = block.rows.data() + block.margin();
  block.groups.assign(block.size(), {});
  for_each_window_run(shard_, block.starts.begin, text, length_, [&](Range run) {
    constexpr u64 lead = 16;
    for (u64 i = run.begin; i < run.end; ++i) {
      groups_.prefetch(rows[std::min(i + lead, block.size() - 1)]);
      block.groups[i] = groups_.group_of(rows[i]);
    }
  });
  if (!reverse_) return;
  block.reverse_groups.resize(block.size());
  reverse_->find(text, block.groups, block.reverse_groups);
}

void WindowScan::run(std::span<const Range> stretches,
                     const std::function<void(const WindowBlock&)>& take) const {
  u64 total = 0;
  for (const Range stretch : stretches) total += stretch.size();
  progress_.begin("scanning", total);
  Range left;
  run_in_order<WindowBlock>(
      0,
      [&](WindowBlock& block) {
        for (; left.empty() && !stretches.empty(); stretches = stretches.subspan(1)) left = stretches.front();
        block.starts = {left.begin, std::min(left.begin + plan_.block_size, left.end)};
        left.begin = block.starts.end;
        return !block.starts.empty();
      },
      [&](WindowBlock& block) {
        fill(block);
        progress_.advance(block.size());
      },
      [&](const WindowBlock& block) { take(block); });
}

void WindowScan::run(const std::function<void(const WindowBlock&)>& take) const {
  const Range whole{0, shard_.csa.size()};
  run({&whole, 1}, take);
}

}  // namespace psidx::detail
