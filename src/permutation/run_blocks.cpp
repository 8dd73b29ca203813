#include "permutation/run_blocks.hpp"

#include "bits/pipeline.hpp"
#include "permutation/run_blocks_cursor.hpp"

namespace psidx::detail {

PSIDX_INLINE inline void RunBlocks::prefetch_entry(u64 value) const {
  const u64* words = entry(value >> geometry_.block_bits);
  prefetch(words);
  prefetch(words + geometry_.bitmap_words);
}

/// The place of `value` in a run that its block lacks: the same as at the start of the next block that has
/// it.
__attribute__((noinline)) Range RunBlocks::past_block(u64 value, u32 run) const {
  const u64 group_end = (value | low_mask(geometry_.group_bits)) + 1;
  const u64 end_block = std::min(group_end >> geometry_.block_bits, block_count());
  u64 block = (value >> geometry_.block_bits) + 1;
  while (block < end_block && !holds(block, run)) ++block;
  const u64 position = with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    if (block >= end_block) return group_positions_[group_index(group_end, run)];
    Cursor start(*this, block << geometry_.block_bits);
    const u32 code = start.code_of(run);
    start.prefetch_units();
    start.prefetch_count(code);
    start.seek<Isa>();
    return start.positions<Isa>(run, code).begin;
  });
  return {position, position};
}

template <class Isa>
PSIDX_INLINE inline Range RunBlocks::positions(const Cursor& cursor, u32 run) const {
  return cursor.holds(run) ? cursor.positions<Isa>(run, cursor.code_of(run))
                           : past_block(cursor.value(), run);
}

void RunBlocks::invert(std::span<u64> values, std::span<u32> runs) const {
  with_wide_kernel([this, values, runs]<class Isa>(Isa) PSIDX_INLINE {
    // The run is known only once the units are read, and its group's position is one more miss: a stage of
    // its own.
    std::array<u64, 256> groups;
    for (u64 first = 0; first < values.size(); first += groups.size()) {
      const auto wave = values.subspan(first, std::min(values.size() - first, groups.size()));
      pipeline<4>(
          wave.size(), [&](u64 i) PSIDX_INLINE { prefetch_entry(wave[i] = runs_.clamp(wave[i])); },
          [&](u64 i) PSIDX_INLINE {
            const Cursor cursor(*this, wave[i]);
            cursor.prefetch_units();
            cursor.prefetch_counts();
            return cursor;
          },
          [&](u64 i, Cursor cursor) PSIDX_INLINE {
            cursor.seek<Isa>();
            const u32 run = runs[first + i] = cursor.run_of<Isa>(cursor.code());
            groups[i] = group_index(wave[i], run);
            group_positions_.prefetch(groups[i]);
            wave[i] = cursor.ranks_in_group<Isa>(cursor.code()).begin;
          });
      for (u64 i = 0; i < wave.size(); ++i) wave[i] = runs_.clamp(wave[i] + group_positions_[groups[i]]);
    }
  });
}

void RunBlocks::narrow(std::span<Range> ranges, std::span<const u32> runs) const {
  struct End {
    Cursor cursor;
    u32 code;
  };
  with_wide_kernel([this, ranges, runs]<class Isa>(Isa) PSIDX_INLINE {
    const auto fetch_block = [&](u64 value, u32 run) PSIDX_INLINE {
      const Cursor cursor(*this, value);
      const u32 code = cursor.code_of(run);
      cursor.prefetch_units();
      cursor.prefetch_count(code);
      group_positions_.prefetch(group_index(value, run));
      return End{cursor, code};
    };
    pipeline<4>(
        ranges.size(),
        [&](u64 i) PSIDX_INLINE {
          const Range range = ranges[i] = runs_.clamp(ranges[i]);
          prefetch_entry(range.begin);
          prefetch(entry(range.end >> geometry_.block_bits));
        },
        [&](u64 i) PSIDX_INLINE {
          if (ranges[i].size() >= geometry_.half_size / 4) fetch_block(ranges[i].end - 1, runs[i]);
          return fetch_block(ranges[i].begin, runs[i]);
        },
        [&](u64 i, const End& first) PSIDX_INLINE {
          const Range range = ranges[i];
          const u32 run = runs[i];
          Cursor cursor = first.cursor;
          cursor.seek<Isa>();
          Range found =
              cursor.holds(run) ? cursor.positions<Isa>(run, first.code) : past_block(range.begin, run);
          if (range.size() <= cursor.values_in_unit()) {
            found.end = found.begin + found.size() * range.size();
          } else {
            cursor = Cursor(*this, range.end - 1);
            cursor.seek<Isa>();
            found.end = positions<Isa>(cursor, run).end;
          }
          ranges[i] = runs_.clamp(found);
        });
  });
}

template <class Isa>
PSIDX_INLINE inline void RunBlocks::branch_one(Cursor first, Range range, u32 source,
                                               std::vector<Branch>& out) const {
  const auto add = [&](u32 run, Range found) PSIDX_INLINE {
    found = runs_.clamp(found);
    if (!found.empty()) out.push_back({source, run, found});
  };
  first.seek<Isa>();
  if (range.size() <= first.values_in_unit()) {
    const u32 run = first.run_of<Isa>(first.code());
    const u64 begin = first.positions<Isa>(run, first.code()).begin;
    add(run, {begin, begin + range.size()});
    return;
  }

  // The runs worth trying: exactly those of a short range's units, else those of the blocks, else all.
  constexpr u64 most_blocks_to_list = 64;
  std::array<u64, max_label_count / 64> candidates{};
  const u64 first_block = range.begin >> geometry_.block_bits;
  const u64 last_block = (range.end - 1) >> geometry_.block_bits;
  if (first.shares_half_with(range.end - 1)) {
    first.for_each_unit(range.size(), [&](u32 code, u64 /*length*/) PSIDX_INLINE {
      const u32 run = first.run_of<Isa>(code);
      candidates[run / 64] |= u64{1} << run % 64;
    });
  } else if (last_block - first_block < most_blocks_to_list) {
    for (u64 block = first_block; block <= last_block; ++block) {
      for (u64 word = 0; word < geometry_.bitmap_words; ++word) candidates[word] |= entry(block)[1 + word];
    }
  } else {
    candidates.fill(~u64{0});
  }

  Cursor last(*this, range.end - 1);
  last.seek<Isa>();
  for (u32 word = 0; word < geometry_.bitmap_words; ++word) {
    for (u64 bits = candidates[word]; bits != 0; bits &= bits - 1) {
      const u32 run = 64 * word + static_cast<u32>(std::countr_zero(bits));
      if (run >= runs_.count()) break;
      add(run, {positions<Isa>(first, run).begin, positions<Isa>(last, run).end});
    }
  }
}

void RunBlocks::branch(std::span<const Range> ranges, std::vector<Branch>& out) const {
  with_wide_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    pipeline(
        ranges.size(), [&](u64 i) PSIDX_INLINE { prefetch_entry(runs_.clamp(ranges[i]).begin); },
        [&](u64 i) PSIDX_INLINE {
          const Cursor cursor(*this, runs_.clamp(ranges[i]).begin);
          cursor.prefetch_units();
          cursor.prefetch_counts();
          return cursor;
        },
        [&](u64 i, const Cursor& cursor) PSIDX_INLINE {
          const Range range = runs_.clamp(ranges[i]);
          if (!range.empty()) branch_one<Isa>(cursor, range, static_cast<u32>(i), out);
        });
  });
}

PSIDX_INLINE inline u64 RunBlocks::value_at(u64 position, u32 run) const {
  const u64 blocks_per_group_bits = geometry_.group_bits - geometry_.block_bits;
  u64 group = 0;
  for (u64 left = (runs_.size() >> geometry_.group_bits) + 1; left > 1; left -= left / 2) {
    group += group_positions_[(group + left / 2) * runs_.count() + run] <= position ? left / 2 : 0;
  }

  const u64 group_position = group_positions_[group * runs_.count() + run];

  // Bisect the group's blocks that hold the run, for the two whose middles the value lies between.
  struct Side {
    u64 middle = 0;
    u64 skip = ~u64{0};
  } below, above;
  u64 low = group << blocks_per_group_bits;
  u64 high = std::min((group + 1) << blocks_per_group_bits, block_count());
  while (low < high) {
    const u64 centre = low + (high - low) / 2;
    u64 block = centre;
    while (block < high && !holds(block, run)) ++block;
    if (block == high) {
      high = centre;
      continue;
    }
    const Cursor middle(*this, (block << geometry_.block_bits) + geometry_.half_size);
    const u64 reached = group_position + middle.rank_at_middle(middle.code_of(run));
    if (reached <= position) {
      below = {middle.value(), position - reached};
      low = block + 1;
    } else {
      above = {middle.value(), reached - position - 1};
      high = centre;
    }
  }

  // It is in the right half of one or the left half of the other; more likely where less is to be skipped.
  bool rightward = below.skip <= above.skip;
  for (int attempt = 0; attempt < 2; ++attempt, rightward = !rightward) {
    const Side& side = rightward ? below : above;
    if (side.skip >= geometry_.half_size) continue;
    const Cursor half(*this, rightward ? side.middle : side.middle - 1);
    const u64 distance = half.distance_to(half.code_of(run), side.skip);
    if (distance < geometry_.half_size) return rightward ? half.value() + distance : half.value() - distance;
  }
  return 0;
}

void RunBlocks::apply(std::span<u64> positions, std::span<u32> runs) const {
  with_kernel([&](auto /*isa*/) PSIDX_INLINE {
    for (u64 i = 0; i < positions.size(); ++i) {
      runs[i] = runs_.run_at(positions[i]);
      positions[i] = runs_.clamp(value_at(positions[i], runs[i]));
    }
  });
}

void RunBlocks::read_labels(u64 first, std::span<Label> out) const {
  assert(first + out.size() <= runs_.size());
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    Label* next = out.data();
    Label* const end = next + out.size();
    while (next != end) {
      Cursor cursor(*this, first + static_cast<u64>(next - out.data()));
      cursor.seek<Isa>();
      cursor.for_each_unit(static_cast<u64>(end - next), [&](u32 code, u64 length) PSIDX_INLINE {
        // Whole vectors, where there is room: the next unit writes over what is too much.
        std::array<Label, 16> copies;
        copies.fill(static_cast<Label>(cursor.run_of<Isa>(code)));
        if (length + copies.size() <= static_cast<u64>(end - next)) {
          for (u64 done = 0; done < length; done += copies.size())
            std::memcpy(next + done, &copies, sizeof copies);
        } else {
          std::fill_n(next, length, copies[0]);
        }
        next += length;
      });
    }
  });
}

void RunBlocks::fields(Archive& archive) {
  archive.field("starts", runs_);
  archive.field("block_bits", geometry_.block_bits);
  archive.field("group_positions", group_positions_);
  archive.field("directory", directory_);
  archive.field("blocks", blocks_);
  archive.require(
      geometry_.block_bits >= Geometry::min_block_bits && geometry_.block_bits <= Geometry::max_block_bits,
      "has a block size out of range");
  geometry_ = {runs_.count(), geometry_.block_bits};
  archive.require(directory_.size() == block_count() * geometry_.entry_words() &&
                      blocks_.size() >= geometry_.front_margin + geometry_.back_margin(),
                  "has too few blocks");
  note_last_offset();
}

}  // namespace psidx::detail
