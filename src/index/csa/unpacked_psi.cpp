#include "index/csa/unpacked_psi.hpp"

#include <atomic>
#include <new>
#include <numeric>

#include "base/parallel.hpp"
#include "base/pipeline.hpp"

namespace psidx::detail {
namespace {

std::atomic<Unpacking> unpacking_in_use = Unpacking::by_cost;

/// How many of the labels are the same as the first.
u64 length_of_first_run(std::span<const Label> labels) {
  constexpr u64 in_word = sizeof(u64) / sizeof(Label);
  const u64 same = labels[0] * u64{0x0001'0001'0001'0001};
  u64 length = 0;
  for (; length + in_word <= labels.size(); length += in_word) {
    if (const u64 difference = load<u64>(&labels[length]) ^ same; difference != 0)
      return length + static_cast<u64>(std::countr_zero(difference)) / (8 * sizeof(Label));
  }
  while (length < labels.size() && labels[length] == labels[0]) ++length;
  return length;
}

}  // namespace

RankTable::RankTable(const StrictRuns& psi, unsigned threads)
    : label_bits_(psi.run_count() > 256 ? 9 : 8),
      block_bits_(8 * entry_bytes - label_bits_),
      entries_(entry_bytes * psi.size()),
      block_starts_(ceil_div(psi.size(), u64{1} << block_bits_) << label_bits_) {
  // A task fills about one huge page, so that threads seldom wait for each other's page faults.
  constexpr u64 blocks_per_task = 16;
  const u64 blocks = block_starts_.size() >> label_bits_;
  for_each_task(ceil_div(blocks, blocks_per_task), threads, [&](u64 task) {
    std::vector<Label> labels(u64{1} << block_bits_);
    for (u64 block = task * blocks_per_task; block < std::min((task + 1) * blocks_per_task, blocks);
         ++block) {
      const u64 size = std::min<u64>(labels.size(), psi.size() - (block << block_bits_));
      unpack_block(psi, block, std::span(labels).first(size));
    }
  });

  std::vector<u64> next(u64{1} << label_bits_);
  const u64 label_mask = low_mask(label_bits_);
  for (u64 i = 0; i < block_starts_.size(); ++i) next[i & label_mask] += block_starts_[i];
  std::exclusive_scan(next.begin(), next.end(), next.begin(), u64{0});
  for (u64 i = 0; i < block_starts_.size(); ++i)
    next[i & label_mask] += std::exchange(block_starts_[i], next[i & label_mask]);
}

/// Writes a block's entries, and leaves the counts of its labels in `block_starts_`.
void RankTable::unpack_block(const StrictRuns& psi, u64 block, std::span<Label> labels) {
  psi.read_labels(block << block_bits_, labels);
  const u32 last_label = psi.run_count() - 1;
  const u32 one_more = u32{1} << label_bits_;
  std::array<u32, max_label_count> next_entries;
  std::iota(next_entries.begin(), next_entries.end(), 0);
  const auto take_entry = [&](u32 label) {
    u32& entry = next_entries[std::min(label, last_label)];
    return std::exchange(entry, entry + one_more);
  };
  // Each entry overwrites the spare byte of the one before. That of the last would be another thread's.
  u8* out = entries_.data() + entry_bytes * (block << block_bits_);
  for (const Label label : labels.first(labels.size() - 1)) {
    const u32 entry = take_entry(label);
    std::memcpy(out, &entry, sizeof entry);
    out += entry_bytes;
  }
  const u32 last_entry = take_entry(labels.back());
  std::memcpy(out, &last_entry, entry_bytes);
  for (u32 label = 0; label <= last_label; ++label)
    block_starts_[(block << label_bits_) + label] = next_entries[label] >> label_bits_;
}

u32 MoveTable::block_bits_for(u64 rows, u64 strict_runs) {
  // The sum of two offsets within blocks must fit in a cursor.
  return std::min<u32>(bits_for(2 * rows / strict_runs), offset_bits - 1);
}

u64 MoveTable::bytes_for(u64 rows, u64 strict_runs) {
  const u64 blocks = (rows >> block_bits_for(rows, strict_runs)) + 1;
  return 2 * sizeof(u64) * (strict_runs + blocks) + sizeof(u32) * blocks;
}

MoveTable::MoveTable(const StrictRuns& psi, u64 strict_runs, unsigned threads)
    : block_bits_(block_bits_for(psi.size(), strict_runs)),
      first_runs_(ceil_div(psi.size(), u64{1} << block_bits_)) {
  std::vector<u64> starts = list_runs(psi, strict_runs + first_runs_.size(), threads);
  std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), u64{0});
  link_runs(starts, threads);
}

std::vector<u64> MoveTable::list_runs(const StrictRuns& psi, u64 most, unsigned threads) {
  constexpr u64 rows_per_chunk = u64{1} << 17;
  struct Chunk {
    u64 first = 0;
    std::vector<Label> labels;
    std::vector<u32> entries;
  };
  const u64 block_size = u64{1} << block_bits_;
  const u64 last_label = psi.run_count() - 1;
  std::vector<u64> counts(psi.run_count());
  entries_.grow(most);
  first_rows_.grow(most);
  u64 next_chunk = 0;
  u64 run = 0;
  run_in_order<Chunk>(
      threads,
      [&](Chunk& chunk) {
        chunk.first = std::exchange(next_chunk, next_chunk + rows_per_chunk);
        return chunk.first < psi.size();
      },
      [&](Chunk& chunk) {
        chunk.labels.resize(std::min(rows_per_chunk, psi.size() - chunk.first));
        psi.read_labels(chunk.first, chunk.labels);
        chunk.entries.clear();
        const std::span<const Label> labels = chunk.labels;
        for (u64 done = 0, length = 0; done < labels.size(); done += length) {
          const u64 end = std::min<u64>((done | (block_size - 1)) + 1, labels.size());
          length = length_of_first_run(labels.subspan(done, end - done));
          chunk.entries.push_back(
              static_cast<u32>(length << label_bits | std::min<u64>(labels[done], last_label)));
        }
      },
      [&](const Chunk& chunk) {
        if (run + chunk.entries.size() > most) throw std::bad_alloc();
        u64 row = chunk.first;
        for (const u64 entry : chunk.entries) {
          if ((row & (block_size - 1)) == 0) first_runs_[row >> block_bits_] = static_cast<u32>(run);
          first_rows_[run] = row;
          entries_[run++] = counts[label_of(entry)] << target_shift | entry;
          counts[label_of(entry)] += length_of(entry);
          row += length_of(entry);
        }
      });
  return counts;
}

void MoveTable::link_runs(std::span<const u64> label_starts, unsigned threads) {
  constexpr u64 runs_per_task = u64{1} << 16;
  for_each_task(ceil_div(entries_.size(), runs_per_task), threads, [&](u64 task) {
    const u64 end = std::min((task + 1) * runs_per_task, entries_.size());
    // The entries that were not needed are zero.
    for (u64 run = task * runs_per_task; run < end && entries_[run] != 0; ++run) {
      const u64 entry = entries_[run];
      const u64 row = label_starts[label_of(entry)] + (entry >> target_shift);
      u64 target = first_runs_[row >> block_bits_];
      // A later run that seems to start at row 0 is none.
      while (target + 1 < first_rows_.size() && first_rows_[target + 1] - 1 < row) ++target;
      const u64 cursor = target << offset_bits | (row - first_rows_[target]);
      entries_[run] = cursor << target_shift | (entry & low_mask(target_shift));
    }
  });
}

std::optional<UnpackingPlan> plan_unpacking(const StrictRuns& psi, u64 steps) {
  const Unpacking unpacking = unpacking_in_use.load(std::memory_order_relaxed);
  const u64 rows = psi.size();
  if (rows == 0 || unpacking == Unpacking::never) return std::nullopt;
  const u64 strict_runs = psi.strict_run_count() == 0 ? rows : std::min(psi.strict_run_count(), rows);
  const UnpackingPlan ranks{.bytes = RankTable::bytes_for(rows)};
  const UnpackingPlan moves{.strict_runs = strict_runs, .bytes = MoveTable::bytes_for(rows, strict_runs)};
  const auto with_costs = [steps](UnpackingPlan plan, u64 steps_to_unpack, u64 speedup) {
    plan.steps_to_unpack = steps_to_unpack;
    plan.speedup = speedup;
    return plan.cost_of(steps) < steps ? std::optional(plan) : std::nullopt;
  };
  if (unpacking != Unpacking::by_cost)
    return with_costs(unpacking == Unpacking::rank_table ? ranks : moves, 0, max_size);

  const Runs* const runs = psi.as<Runs>();
  if (runs != nullptr && runs->if_four_runs([](const auto& /*layout*/) { return true; })) return std::nullopt;
  // Learning what memory is free, and taking it, costs about so much.
  constexpr u64 steps_to_begin = u64{1} << 15;
  constexpr u64 long_run = 12;
  if (strict_runs <= std::min(rows / long_run, MoveTable::max_runs))
    return with_costs(moves, steps_to_begin + rows / 48 + strict_runs, 4);
  // Bitmaps are the quickest to read through, and a step in dense ones is the slowest.
  if (psi.as<DenseRunBitmaps>() != nullptr) return with_costs(ranks, steps_to_begin + rows / 20, 6);
  if (psi.as<RunBitmaps>() != nullptr) return with_costs(ranks, steps_to_begin + rows / 12, 3);
  return with_costs(ranks, steps_to_begin + rows / 6, 4);
}

void use_unpacking(Unpacking unpacking) { unpacking_in_use = unpacking; }

UnpackedPsi::UnpackedPsi(const StrictRuns& psi, const UnpackingPlan& plan, unsigned threads)
    : last_row_(psi.size() - 1),
      table_(plan.strict_runs == 0 ? Table(RankTable(psi, threads))
                                   : Table(MoveTable(psi, plan.strict_runs, threads))) {}

void UnpackedPsi::invert(std::span<u64> rows, std::span<u32> labels) const {
  visit([&](const auto& table) {
    for (u64& row : rows) row = table.cursor_of(std::min(row, last_row_));
    with_kernel([&](auto /*isa*/) PSIDX_INLINE {
      in_bursts(
          rows.size(), [&](u64 i) PSIDX_INLINE { return table.at(rows[i]); },
          [&](u64 i, const auto& /*bytes*/) PSIDX_INLINE { labels[i] = table.step(rows[i]); });
    });
  });
  turn_into_rows(rows);
}

void UnpackedPsi::turn_into_rows(std::span<u64> cursors) const {
  visit([&](const auto& table) {
    for (u64& cursor : cursors) cursor = table.row_of(cursor);
  });
}

std::shared_ptr<const UnpackedPsi> unpack_for(const StrictRuns& psi, u64 steps, u64 memory) {
  const std::optional<UnpackingPlan> plan = plan_unpacking(psi, steps);
  return plan && plan->bytes <= memory ? std::make_shared<const UnpackedPsi>(psi, *plan, 0U) : nullptr;
}

}  // namespace psidx::detail
