#include "permutation/four_runs.hpp"

namespace psidx::detail {
namespace {

/// Takes turns among a few lanes. Each `step(lane)` uses the cache lines that were asked for after the lane's
/// last one. When it returns false, `start(lane)` gives the lane other work, unless there is none.
///
/// A prefetch holds up the instructions behind it until its page is found, so they go out in bursts, whose
/// page walks overlap.
template <class Lane, class Start, class Step>
PSIDX_INLINE inline void take_turns(Start start, Step step) {
  constexpr std::ptrdiff_t burst = 8;
  std::array<Lane, 4 * burst> lanes;
  Lane* end = lanes.data();
  while (end != lanes.data() + lanes.size() && start(*end)) end++->prefetch();
  while (end == lanes.data() + lanes.size()) {
    for (Lane* first = lanes.data(); first + burst <= end; first += burst) {
      for (Lane* lane = first; lane != first + burst && lane < end; ++lane) {
        if (!step(*lane) && !start(*lane)) [[unlikely]]
          *lane = *--end;
      }
#pragma GCC unroll 8
      for (const Lane* lane = first; lane != first + burst; ++lane) lane->prefetch();
    }
  }
  while (end != lanes.data()) {
    for (Lane* lane = lanes.data(); lane < end; ++lane) {
      if (!step(*lane)) *lane = *--end;
      lane->prefetch();
    }
  }
}

}  // namespace

/// A batch of `narrow_along`, in two rounds. While a range has several values, both its ends are ranked. Once
/// it has one, as most soon do, that value is followed alone, at half the work.
class FourRuns::Searches {
 public:
  static constexpr u64 capacity = 1024;

  Searches(const FourRuns& layout, const LabelsOfBytes& runs) : layout_(&layout), runs_(&runs) {}

  PSIDX_INLINE void follow_ranges(std::span<Range> ranges, std::span<const std::string_view> strings) {
    struct Lane {
      Ends ends;
      Range range;
      Search search;

      PSIDX_INLINE void prefetch() const {
        ends.begin.prefetch();
        ends.end.prefetch_line();
      }
    };
    const FourRuns& layout = *layout_;
    u64 next = 0;
    single_count_ = 0;
    const auto goes_on = [&](Lane& lane, Range range) PSIDX_INLINE {
      if (range.size() > 1 && !lane.search.is_done()) [[likely]] {
        lane.range = range;
        lane.ends = {layout.codes_.at(range.begin), layout.codes_.at(range.end)};
        return true;
      }
      *lane.search.result = range;
      singles_[single_count_] = lane.search;
      single_count_ += range.size() == 1 && !lane.search.is_done() ? 1 : 0;
      return false;
    };
    take_turns<Lane>(
        [&](Lane& lane) PSIDX_INLINE {
          while (next < ranges.size()) {
            lane.search = {strings[next].data(), strings[next].data() + strings[next].size(), &ranges[next]};
            if (goes_on(lane, layout.runs_.clamp(ranges[next++]))) return true;
          }
          return false;
        },
        [&](Lane& lane) PSIDX_INLINE {
          const u32 run = take_run(lane.search);
          const u32 code = layout.code_of_run_[run];
          if (needs_escapes(code, lane.ends.flag_word())) [[unlikely]]
            return goes_on(lane, narrow_slowly(lane.range, run));
          return goes_on(lane, layout.positions(lane.ends, code));
        });
  }

  PSIDX_INLINE void follow_singles() {
    struct Lane {
      QuadVector::Cursor cursor;
      u64 value;
      Search search;

      PSIDX_INLINE void prefetch() const { cursor.prefetch(); }
    };
    const FourRuns& layout = *layout_;
    u64 next = 0;
    take_turns<Lane>(
        [&](Lane& lane) PSIDX_INLINE {
          if (next == single_count_) return false;
          lane.search = singles_[next++];
          lane.value = lane.search.result->begin;
          lane.cursor = layout.codes_.at(lane.value);
          return true;
        },
        [&](Lane& lane) PSIDX_INLINE {
          const u32 run = take_run(lane.search);
          const u32 code = layout.code_of_run_[run];
          u64 value = 0;
          bool matches = false;
          if (needs_escapes(code, lane.cursor.flag_word())) [[unlikely]] {
            const Range found = narrow_slowly({lane.value, lane.value + 1}, run);
            value = layout.runs_.clamp(found.begin);
            matches = !found.empty();
          } else {
            value = layout.runs_.clamp(layout.start_of_code_[code] + lane.cursor.rank(code));
            matches = lane.cursor.holds(code);
          }
          if (!matches || lane.search.is_done()) [[unlikely]] {
            *lane.search.result = {value, value + (matches ? 1 : 0)};
            return false;
          }
          lane.value = value;
          lane.cursor = layout.codes_.at(value);
          return true;
        });
  }

 private:
  struct Search {
    const char* unread_begin;
    const char* unread_end;
    Range* result;

    [[nodiscard]] bool is_done() const { return unread_end == unread_begin; }
  };

  struct SlowStep {
    Range from;
    u32 run;
    Range to;
  };

  PSIDX_INLINE u32 take_run(Search& search) const { return (*runs_)[static_cast<u8>(*--search.unread_end)]; }

  /// Steps by the rare runs are remembered: strings of N all take the same ones.
  __attribute__((noinline)) Range narrow_slowly(Range range, u32 run) {
    if (run == no_label) return {};
    if (run == layout_->run_of_code_[0]) return layout_->narrow_past_escapes(range, run);
    constexpr u64 remembered = 251;
    slow_steps_.resize(remembered);
    SlowStep& step = slow_steps_[(range.begin + 3 * range.end) % remembered];
    if (step.from != range || step.run != run) step = {range, run, layout_->narrow_past_escapes(range, run)};
    return step.to;
  }

  const FourRuns* layout_;
  const LabelsOfBytes* runs_;
  u64 single_count_ = 0;
  std::array<Search, capacity + 1> singles_;
  std::vector<SlowStep> slow_steps_;
};

void FourRuns::narrow_along(std::span<Range> ranges, std::span<const std::string_view> strings,
                            const LabelsOfBytes& runs) const {
  Searches searches(*this, runs);
  for (u64 first = 0; first < ranges.size(); first += Searches::capacity) {
    const u64 count = std::min(ranges.size() - first, Searches::capacity);
    with_kernel([&](auto /*isa*/) PSIDX_INLINE {
      searches.follow_ranges(ranges.subspan(first, count), strings.subspan(first, count));
    });
    with_kernel([&](auto /*isa*/) PSIDX_INLINE { searches.follow_singles(); });
  }
}

}  // namespace psidx::detail
