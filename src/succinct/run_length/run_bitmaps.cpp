#include "succinct/run_length/run_bitmaps.hpp"

#include <bitset>

#include "base/pipeline.hpp"
#include "succinct/run_length/flat_half.hpp"
#include "succinct/run_length/tiered_half.hpp"

namespace psidx::detail {
namespace {

template <class Isa, class Half>
PSIDX_INLINE inline void mark_whole_half(const Half& half, u64 slot, typename Half::Heads& marks) {
  half.begin_marking(slot, Half::size, marks);
  half.template end_marking<Isa>(slot, Half::size, marks);
}

}  // namespace

template <class Half>
std::string_view RunBitmapsIn<Half>::name() {
  return Half::name;
}

template <class Half>
PSIDX_INLINE inline void RunBitmapsIn<Half>::aim(Half& half, u64 value) const {
  half.aim(directory_[value / Half::block_size], blocks_.span(), value);
}

template <class Half>
PSIDX_INLINE inline Half RunBitmapsIn<Half>::half_at(u64 value) const {
  Half half;
  aim(half, value);
  return half;
}

/// For each i below `count`, calls `take(i, half, run, position)` with the half and the π⁻¹ of `value(i)`.
template <class Half>
template <class Isa, class Value, class Take>
PSIDX_INLINE inline void RunBitmapsIn<Half>::invert_each(u64 count, Value value, Take take) const {
  struct Step {
    typename Half::Heads marks;
    Half half;
    u64 value;
    u64 head;
    u64 slot;
  };
  const u32 last_run = runs_.count() - 1;
  pipeline<8, 8, Step>(
      count,
      [&](u64 i, Step& step) PSIDX_INLINE {
        step.value = runs_.clamp(value(i));
        prefetch(&directory_[step.value / Half::block_size]);
      },
      std::tuple([&](u64, Step& step) PSIDX_INLINE { aim(step.half, step.value); },
                 [&](u64, const Step& step) PSIDX_INLINE { step.half.prefetch_page(); },
                 [&](u64, const Step& step) PSIDX_INLINE { step.half.prefetch_rest(); }),
      std::tuple([&](u64, Step& step)
                     PSIDX_INLINE { step.head = step.half.template head_at<Isa>(Half::outward(step.value)); },
                 [&](u64, Step& step) PSIDX_INLINE {
                   step.slot = step.half.begin_marking_alike(step.head, step.marks);
                   groups_.prefetch(groups_.index(step.value, step.half.label(step.slot)));
                 }),
      [&](u64 i, Step& step) PSIDX_INLINE {
        const Half& half = step.half;
        step.slot = half.template end_marking_alike<Isa>(step.slot, step.head, step.marks);
        const u32 run = std::min(half.label(step.slot), last_run);
        const u64 group_position = groups_[groups_.index(step.value, run)];
        const u64 reach = half.reach(step.value % Half::block_size, Half::size);
        take(i, half, run,
             runs_.clamp(group_position +
                         half.rank(step.slot, half.template count_marked<Isa>(step.marks, reach)[0])));
      });
}

template <class Half>
void RunBitmapsIn<Half>::invert(std::span<u64> values, std::span<u32> runs) const {
  with_kernel([this, values, runs]<class Isa>(Isa) PSIDX_INLINE {
    this->template invert_each<Isa>(
        values.size(), [&](u64 i) PSIDX_INLINE { return values[i]; },
        [&](u64 i, const Half& /*half*/, u32 run, u64 position) PSIDX_INLINE {
          runs[i] = run;
          values[i] = position;
        });
  });
}

/// The place of `value` in a run that its block lacks.
template <class Half>
__attribute__((noinline)) u64 RunBitmapsIn<Half>::place_past_block(u64 value, u32 run) const {
  const u64 group = groups_.index(value, run);
  if (groups_[group] == groups_[group + runs_.count()]) return groups_[group];
  return with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    const u64 next = groups_.next_holding(value, [&](u64 block) PSIDX_INLINE {
      const Half half = half_at(block * Half::block_size);
      return half.slot_of(run) < half.label_count();
    });
    if (groups_.starts_a_group(next)) return groups_[groups_.index(next, run)];
    const Half half = half_at(next);
    const u64 slot = half.slot_of(run);
    typename Half::Heads marks;
    mark_whole_half<Isa>(half, slot, marks);
    return groups_[group] + half.rank(slot, half.template count_marked<Isa>(marks, Half::size)[0]);
  });
}

/// For each i below `count`, `part(i)` gives a range and a run. Calls `take(i, positions, is_whole)` with the
/// place of the range's start in the run. If the range lies in one half, `is_whole` is set and its end is
/// placed too.
template <class Half>
template <class Isa, class RangeOf, class Take>
PSIDX_INLINE inline void RunBitmapsIn<Half>::place_each(u64 count, RangeOf part, bool places_empty_ranges,
                                                        Take take) const {
  struct Search {
    typename Half::Heads marks;
    Half half;
    Range range;
    /// How far from the middle its nearer and its further end lie.
    Range reaches;
    u32 run;
    bool is_whole;
    u64 group;
    u64 slot;
  };
  pipeline<8, 8, Search>(
      count,
      [&](u64 i, Search& search) PSIDX_INLINE {
        std::tie(search.range, search.run) = part(i);
        prefetch(&directory_[search.range.begin / Half::block_size]);
      },
      std::tuple([&](u64, Search& search) PSIDX_INLINE { aim(search.half, search.range.begin); },
                 [&](u64, const Search& search) PSIDX_INLINE { search.half.prefetch_page(); },
                 [&](u64, Search& search) PSIDX_INLINE {
                   search.half.prefetch_rest();
                   search.group = groups_.index(search.range.begin, search.run);
                   groups_.prefetch(search.group);
                 },
                 [&](u64, Search& search) PSIDX_INLINE {
                   const auto [begin, end] = search.range;
                   const u64 middle = begin / Half::block_size * Half::block_size + Half::size;
                   search.is_whole = end <= (begin | (Half::size - 1)) + 1;
                   const u64 to_begin = search.half.reach(begin, middle);
                   const u64 to_end = search.half.reach(choose(search.is_whole, end, begin), middle);
                   search.reaches = search.half.turned(to_begin, to_end);
                 }),
      [&](u64, Search& search) PSIDX_INLINE {
        const Half& half = search.half;
        search.slot = half.slot_of(search.run);
        half.begin_marking(search.slot, search.reaches.end, search.marks);
      },
      [&](u64 i, Search& search) PSIDX_INLINE {
        const Half& half = search.half;
        const u64 begin = search.range.begin;
        const bool is_whole = search.is_whole;
        if (search.slot >= half.label_count()) [[unlikely]] {
          const u64 place = is_whole && !places_empty_ranges ? 0 : place_past_block(begin, search.run);
          return take(i, {place, place}, is_whole);
        }
        half.template end_marking<Isa>(search.slot, search.reaches.end, search.marks);
        const auto counts =
            half.template count_marked<Isa>(search.marks, search.reaches.begin, search.reaches.end);
        const u64 group_position = groups_[search.group];
        take(i,
             half.turned(group_position + half.rank(search.slot, counts[0]),
                         group_position + half.rank(search.slot, counts[1])),
             is_whole);
      });
}

template <class Half>
void RunBitmapsIn<Half>::narrow(std::span<Range> ranges, std::span<const u32> runs,
                                bool places_empty_ranges) const {
  // A range that reaches past the half that it starts in takes a second pass, for its end.
  std::array<u32, 512> unsettled;
  for (u64 first = 0; first < ranges.size(); first += unsettled.size()) {
    const auto wave = ranges.subspan(first, std::min(ranges.size() - first, unsettled.size()));
    const auto wave_runs = runs.subspan(first);
    u64 count = 0;
    for (Range& range : wave) range = runs_.clamp(range);
    with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
      place_each<Isa>(
          wave.size(), [&](u64 i) PSIDX_INLINE { return std::pair(wave[i], wave_runs[i]); },
          places_empty_ranges,
          [&](u64 i, Range positions, bool is_whole) PSIDX_INLINE {
            wave[i] = {positions.begin, choose(is_whole, positions.end, wave[i].end)};
            unsettled[count] = static_cast<u32>(i);
            count += is_whole ? 0 : 1;
          });
      place_each<Isa>(
          count,
          [&](u64 i) PSIDX_INLINE {
            const u64 end = wave[unsettled[i]].end;
            return std::pair(Range{end, end}, wave_runs[unsettled[i]]);
          },
          true,
          [&](u64 i, Range positions, bool /*is_whole*/)
              PSIDX_INLINE { wave[unsettled[i]].end = positions.end; });
    });
    for (Range& range : wave) range = runs_.clamp(range);
  }
}

/// Appends the runs that may hold values of `range`: just those if it is short, else those of its blocks,
/// else all.
template <class Half>
void RunBitmapsIn<Half>::list_runs(Range range, std::vector<u32>& out) const {
  constexpr u64 most_values_in_blocks = u64{1} << 15;
  std::bitset<Half::most_labels> listed;
  const auto add = [&](u32 run) {
    if (run < runs_.count() && !listed[run]) out.push_back(run);
    listed[run] = true;
  };
  if (std::array<Label, 256> labels; range.size() <= labels.size()) {
    read_labels(range.begin, std::span(labels).first(range.size()));
    for (u64 i = 0; i < range.size(); ++i) add(labels[i]);
  } else if (range.size() <= most_values_in_blocks) {
    for (u64 value = range.begin / Half::block_size * Half::block_size; value < range.end;
         value += Half::block_size) {
      const Half half = half_at(value);
      for (u64 slot = 0; slot < half.label_count(); ++slot) add(half.label(slot));
    }
  } else {
    for (u32 run = 0; run < runs_.count(); ++run) out.push_back(run);
  }
}

template <class Half>
void RunBitmapsIn<Half>::branch(std::span<const Range> ranges, std::vector<Branch>& out) const {
  // A range within one strict run moves as its first value does. The others wait, to be narrowed together.
  const u64 first = out.size();
  std::vector<u64> waiting;
  std::vector<Range> parts;
  std::vector<u32> runs;
  const auto divide = [&](u32 source) __attribute__((noinline)) {
    const Range range = runs_.clamp(ranges[source]);
    list_runs(range, runs);
    while (parts.size() < runs.size()) {
      waiting.push_back(out.size());
      out.push_back({source, runs[parts.size()], {}});
      parts.push_back(range);
    }
  };
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    invert_each<Isa>(
        ranges.size(), [&](u64 i) PSIDX_INLINE { return ranges[i].begin; },
        [&](u64 i, const Half& half, u32 run, u64 position) PSIDX_INLINE {
          const Range range = runs_.clamp(ranges[i]);
          if (range.empty()) return;
          if (!half.is_one_strict_run(Half::outward(range.begin), range.size()))
            return divide(static_cast<u32>(i));
          out.emplace_back() = {static_cast<u32>(i), run, runs_.clamp({position, position + range.size()})};
        });
  });
  narrow(parts, runs, false);
  for (u64 i = 0; i < waiting.size(); ++i) out[waiting[i]].range = parts[i];
  out.erase(std::remove_if(out.begin() + static_cast<std::ptrdiff_t>(first), out.end(),
                           [](const Branch& found) { return found.range.empty(); }),
            out.end());
}

template <class Half>
void RunBitmapsIn<Half>::apply(std::span<u64> positions, std::span<u32> runs) const {
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    for (u64 i = 0; i < positions.size(); ++i) {
      const u32 run = runs[i] = runs_.run_at(positions[i]);
      const auto count_at = [&](u64 middle) PSIDX_INLINE {
        const Half half = half_at(middle);
        const u64 slot = half.slot_of(run);
        return slot < half.label_count() ? std::optional(half.rank(slot, 0)) : std::nullopt;
      };
      const auto distance_to = [&](u64 value, u64 skip) PSIDX_INLINE {
        const Half half = half_at(value);
        typename Half::Heads marks;
        mark_whole_half<Isa>(half, half.slot_of(run), marks);
        return half.template distance_to_marked<Isa>(marks, skip);
      };
      positions[i] = runs_.clamp(groups_.value_at(positions[i], run, count_at, distance_to));
    }
  });
}

/// Writes the labels of the values of one half from `first` on.
template <class Half>
template <class Isa>
PSIDX_INLINE inline void RunBitmapsIn<Half>::read_in_half(u64 first, std::span<Label> out) const {
  const Half half = half_at(first);
  const u64 nearest = std::min(Half::outward(first), Half::outward(first + out.size() - 1));
  const Range heads{half.template head_at<Isa>(nearest),
                    half.template head_at<Isa>(nearest + out.size() - 1) + 1};

  // A strict run is written by whole vectors, and the next overwrites what was too much. The left half lists
  // its values backward.
  constexpr u64 width = 16;
  using Labels = Label __attribute__((vector_size(width * sizeof(Label))));
  std::array<Label, width + Half::size + width> labels;
  const u64 backward = first / Half::size % 2 - 1;
  Label* const origin = labels.data() + choose(backward != 0, Half::size + 1, width);
  const u32 last_run = runs_.count() - 1;
  half.read_slots(heads, [&](auto next_slot) PSIDX_INLINE {
    half.for_each_strict_run({nearest, nearest + out.size()}, [&](Range values) PSIDX_INLINE {
      const Labels same = Labels{} + static_cast<Label>(std::min(half.label(next_slot()), last_run));
      do {
        std::memcpy(origin + static_cast<std::ptrdiff_t>(values.begin ^ backward), &same, sizeof same);
        values.begin += width;
      } while (values.begin < values.end);
    });
  });
  std::copy_n(labels.begin() + width + first % Half::size, out.size(), out.begin());
}

template <class Half>
void RunBitmapsIn<Half>::read_labels(u64 first, std::span<Label> out) const {
  assert(first + out.size() <= runs_.size());
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    for (u64 done = 0, count = 0; done < out.size(); done += count) {
      count = std::min(out.size() - done, Half::size - (first + done) % Half::size);
      read_in_half<Isa>(first + done, out.subspan(done, count));
    }
  });
}

template <class Half>
void RunBitmapsIn<Half>::fields(Archive& archive) {
  PackedInts group_positions = groups_.positions();
  archive.field("starts", runs_);
  archive.field("group_positions", group_positions);
  archive.field("directory", directory_);
  archive.field("blocks", blocks_);
  groups_ = {group_positions, runs_, bits_for(Half::size), group_bits};
  archive.require(runs_.count() <= Half::most_labels, "has too many runs");
  archive.require(directory_.size() == groups_.block_count() && blocks_.size() >= Half::margin,
                  "has too few blocks");
}

template class RunBitmapsIn<FlatHalf>;
template class RunBitmapsIn<TieredHalf>;

}  // namespace psidx::detail
