#include "succinct/run_length/run_blocks.hpp"

#include "base/pipeline.hpp"
#include "succinct/run_length/run_blocks_cursor.hpp"

namespace psidx::detail {

PSIDX_INLINE inline void RunBlocks::prefetch_entry(u64 value) const {
  const u64* words = entry(value >> geometry_.block_bits);
  prefetch(words);
  prefetch(words + geometry_.bitmap_words);
}

/// The start of the next block that holds `run`, or else of the next group: no value of the run lies between.
PSIDX_INLINE inline u64 RunBlocks::next_holding(u64 value, u32 run) const {
  return groups_.next_holding(value, [&](u64 block) PSIDX_INLINE { return holds(block, run); });
}

/// The place of `value` in a run that its block lacks.
__attribute__((noinline)) Range RunBlocks::past_block(u64 value, u32 run) const {
  const u64 next = next_holding(value, run);
  const u64 position = with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    if (groups_.starts_a_group(next)) return groups_[groups_.index(next, run)];
    Cursor start(*this, next);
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

/// For each i below `count`, calls `take(i, cursor, run, position)` with the place and the π⁻¹ of `value(i)`.
template <class Isa, class Value, class Take>
PSIDX_INLINE inline void RunBlocks::invert_each(u64 count, Value value, Take take) const {
  struct Step {
    Cursor cursor;
    u32 run;
    u64 group;
    u64 rank;
  };
  pipeline<8, 4, Step>(
      count, [&](u64 i, Step&) PSIDX_INLINE { prefetch_entry(runs_.clamp(value(i))); },
      std::tuple([&](u64 i, Step& step) PSIDX_INLINE { step.cursor.aim(*this, runs_.clamp(value(i))); },
                 [&](u64, const Step& step) PSIDX_INLINE {
                   step.cursor.prefetch_units();
                   step.cursor.prefetch_counts();
                 }),
      [&](u64, Step& step) PSIDX_INLINE { step.cursor.template begin_seek<Isa>(); },
      std::tuple([&](u64, Step& step) PSIDX_INLINE { step.cursor.template end_seek<Isa>(); },
                 [&](u64, Step& step) PSIDX_INLINE {
                   const Cursor& cursor = step.cursor;
                   step.run = cursor.run_of<Isa>(cursor.code());
                   step.group = groups_.index(cursor.value(), step.run);
                   groups_.prefetch(step.group);
                   step.rank = cursor.ranks_in_group<Isa>(cursor.code()).begin;
                 }),
      [&](u64 i, const Step& step)
          PSIDX_INLINE { take(i, step.cursor, step.run, runs_.clamp(groups_[step.group] + step.rank)); });
}

void RunBlocks::invert(std::span<u64> values, std::span<u32> runs) const {
  with_wide_kernel([this, values, runs]<class Isa>(Isa) PSIDX_INLINE {
    invert_each<Isa>(
        values.size(), [&](u64 i) PSIDX_INLINE { return values[i]; },
        [&](u64 i, const Cursor& /*cursor*/, u32 run, u64 position) PSIDX_INLINE {
          runs[i] = run;
          values[i] = position;
        });
  });
}

/// For each i below `count`, calls `take(i, position, is_held, alike)`: the place of `value(i)` in `run(i)`,
/// whether the run holds that value, and how many values from it on are known to be alike in that.
template <class Isa, class Value, class Run, class Take>
PSIDX_INLINE inline void RunBlocks::find_places(u64 count, Value value, Run run, Take take) const {
  struct Search {
    Cursor cursor;
    u32 code;
    /// Values that were passed over to reach a block that holds the run, or the end of the group.
    u32 skipped;
    u64 group;
  };
  constexpr u32 no_code = max_label_count;
  pipeline<8, 4, Search>(
      count, [&](u64 i, Search&) PSIDX_INLINE { prefetch_entry(value(i)); },
      std::tuple(
          [&](u64 i, Search& search) PSIDX_INLINE {
            u64 start = value(i);
            bool has_block = holds(start >> geometry_.block_bits, run(i));
            if (!has_block) [[unlikely]] {
              start = next_holding(start, run(i));
              has_block = !groups_.starts_a_group(start);
            }
            search.skipped = static_cast<u32>(start - value(i));
            search.group = groups_.index(start, run(i));
            search.cursor.aim(*this, has_block ? start : value(i));
            search.code = has_block ? search.cursor.code_of(run(i)) : no_code;
          },
          [&](u64, const Search& search) PSIDX_INLINE {
            search.cursor.prefetch_units();
            search.cursor.prefetch_count(search.code);
            groups_.prefetch(search.group);
          }),
      [&](u64, Search& search) PSIDX_INLINE { search.cursor.template begin_seek<Isa>(); },
      std::tuple([&](u64, Search& search) PSIDX_INLINE { search.cursor.template end_seek<Isa>(); },
                 [&](u64 i, const Search& search) PSIDX_INLINE {
                   const u64 group_position = groups_[search.group];
                   if (search.code == no_code) [[unlikely]]
                     return take(i, group_position, false, search.skipped);
                   const Range ranks = search.cursor.template ranks_in_group<Isa>(search.code);
                   const bool is_there = search.skipped == 0;
                   take(i, group_position + ranks.begin, is_there && !ranks.empty(),
                        is_there ? search.cursor.values_in_unit() : search.skipped);
                 }));
}

void RunBlocks::narrow(std::span<Range> ranges, std::span<const u32> runs) const {
  // A range within one unit is settled by its first value. The others take a second pass, for their ends.
  std::array<u32, 256> unsettled;
  for (u64 first = 0; first < ranges.size(); first += unsettled.size()) {
    const auto wave = ranges.subspan(first, std::min(ranges.size() - first, unsettled.size()));
    const auto wave_runs = runs.subspan(first);
    u64 count = 0;
    for (Range& range : wave) range = runs_.clamp(range);
    with_wide_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
      find_places<Isa>(
          wave.size(), [&](u64 i) PSIDX_INLINE { return wave[i].begin; },
          [&](u64 i) PSIDX_INLINE { return wave_runs[i]; },
          [&](u64 i, u64 position, bool is_held, u64 alike) PSIDX_INLINE {
            const bool is_settled = wave[i].size() <= alike;
            const u64 end = position + choose(is_held, wave[i].size(), 0);
            wave[i] = {position, choose(is_settled, end, wave[i].end)};
            unsettled[count] = static_cast<u32>(i);
            count += is_settled ? 0 : 1;
          });
      find_places<Isa>(
          count, [&](u64 i) PSIDX_INLINE { return wave[unsettled[i]].end; },
          [&](u64 i) PSIDX_INLINE { return wave_runs[unsettled[i]]; },
          [&](u64 i, u64 position, bool /*is_held*/, u64 /*alike*/)
              PSIDX_INLINE { wave[unsettled[i]].end = position; });
    });
    for (Range& range : wave) range = runs_.clamp(range);
  }
}

/// The runs that may hold values of `range`: just those of its units if it is short, else those of its
/// blocks, else all.
template <class Isa>
PSIDX_INLINE inline RunBlocks::RunSet RunBlocks::runs_within(const Cursor& first, Range range) const {
  constexpr u64 most_blocks_to_list = 64;
  RunSet runs{};
  const u64 first_block = range.begin >> geometry_.block_bits;
  const u64 last_block = (range.end - 1) >> geometry_.block_bits;
  if (first.shares_half_with(range.end - 1)) {
    first.for_each_unit(range.size(), [&](u32 code, u64 /*length*/) PSIDX_INLINE {
      const u32 run = first.run_of<Isa>(code);
      runs[run / 64] |= u64{1} << run % 64;
    });
  } else if (last_block - first_block < most_blocks_to_list) {
    for (u64 block = first_block; block <= last_block; ++block) {
      for (u64 word = 0; word < geometry_.bitmap_words; ++word) runs[word] |= entry(block)[1 + word];
    }
  } else {
    runs.fill(~u64{0});
  }
  return runs;
}

__attribute__((noinline)) void RunBlocks::branch_across_units(const Cursor& first, Range range, u32 source,
                                                              std::vector<Branch>& out) const {
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    Cursor last(*this, range.end - 1);
    last.seek<Isa>();
    const RunSet candidates = runs_within<Isa>(first, range);
    for (u32 word = 0; word < geometry_.bitmap_words; ++word) {
      for (u64 bits = candidates[word]; bits != 0; bits &= bits - 1) {
        const u32 run = 64 * word + static_cast<u32>(std::countr_zero(bits));
        if (run >= runs_.count()) break;
        const Range found = runs_.clamp({positions<Isa>(first, run).begin, positions<Isa>(last, run).end});
        if (!found.empty()) out.push_back({source, run, found});
      }
    }
  });
}

void RunBlocks::branch(std::span<const Range> ranges, std::vector<Branch>& out) const {
  with_wide_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    invert_each<Isa>(
        ranges.size(), [&](u64 i) PSIDX_INLINE { return ranges[i].begin; },
        [&](u64 i, const Cursor& cursor, u32 run, u64 position) PSIDX_INLINE {
          const auto source = static_cast<u32>(i);
          if (ranges[i].size() - 1 < cursor.values_in_unit()) [[likely]] {
            Branch& branch = out.emplace_back();
            branch = {source, run, runs_.clamp({position, position + ranges[i].size()})};
          } else if (const Range range = runs_.clamp(ranges[i]); !range.empty()) {
            branch_across_units(cursor, range, source, out);
          }
        });
  });
}

void RunBlocks::apply(std::span<u64> positions, std::span<u32> runs) const {
  with_kernel([&](auto /*isa*/) PSIDX_INLINE {
    for (u64 i = 0; i < positions.size(); ++i) {
      const u32 run = runs[i] = runs_.run_at(positions[i]);
      const auto count_at = [&](u64 middle) PSIDX_INLINE -> std::optional<u64> {
        if (!holds(middle >> geometry_.block_bits, run)) return std::nullopt;
        const Cursor cursor(*this, middle);
        return cursor.rank_at_middle(cursor.code_of(run));
      };
      const auto distance_to = [&](u64 value, u64 skip) PSIDX_INLINE {
        const Cursor cursor(*this, value);
        return cursor.distance_to(cursor.code_of(run), skip);
      };
      positions[i] = runs_.clamp(groups_.value_at(positions[i], run, count_at, distance_to));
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
  PackedInts positions = groups_.positions();
  archive.field("starts", runs_);
  archive.field("block_bits", geometry_.block_bits);
  archive.field("group_positions", positions);
  archive.field("directory", directory_);
  archive.field("blocks", blocks_);
  archive.require(
      geometry_.block_bits >= Geometry::min_block_bits && geometry_.block_bits <= Geometry::max_block_bits,
      "has a block size out of range");
  geometry_ = {runs_.count(), geometry_.block_bits};
  groups_ = {positions, runs_, geometry_.block_bits, geometry_.group_bits};
  archive.require(directory_.size() == groups_.block_count() * geometry_.entry_words() &&
                      blocks_.size() >= geometry_.front_margin + geometry_.back_margin(),
                  "has too few blocks");
  note_last_offset();
}

}  // namespace psidx::detail
