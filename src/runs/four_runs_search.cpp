#include "runs/four_runs.hpp"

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
  std::array<Lane, 32> lanes;
  Lane* end = lanes.data();
  while (end != lanes.data() + lanes.size() && start(*end)) end++->prefetch();
  while (end != lanes.data()) {
    for (Lane* first = lanes.data(); first < end; first += burst) {
      Lane* lane = first;
      for (; lane < std::min(first + burst, end); ++lane) {
        if (!step(*lane) && !start(*lane)) [[unlikely]]
          *lane = *--end;
      }
      if (lane == first + burst) [[likely]] {
#pragma GCC unroll 8
        for (std::ptrdiff_t i = 0; i < burst; ++i) first[i].prefetch();
      }
    }
  }
}

}  // namespace

/// A batch of `narrow_along`, in two rounds. While a range is long, both its ends are ranked. Once it is
/// short, as most soon are, it nearly always lies in one half of a line, and costs little more than one end.
class FourRuns::Searches {
 public:
  static constexpr u64 capacity = 1024;

  Searches(const FourRuns& layout, const LabelsOfBytes& runs) : layout_(&layout), runs_(&runs) {}

  PSIDX_INLINE void follow_long_ranges(std::span<Range> ranges, std::span<const std::string_view> strings) {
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
    short_count_ = 0;
    const auto goes_on = [&](Lane& lane, Range range) PSIDX_INLINE {
      if (range.size() > longest_short_range && !lane.search.is_done()) [[likely]] {
        lane.range = range;
        lane.ends = {layout.codes_.at(range.begin), layout.codes_.at(range.end)};
        return true;
      }
      *lane.search.result = range;
      short_ones_[short_count_] = lane.search;
      short_count_ += !range.empty() && !lane.search.is_done() ? 1 : 0;
      return false;
    };
    const auto start = [&](Lane& lane) PSIDX_INLINE {
      while (next < ranges.size()) {
        lane.search = {strings[next].data(), strings[next].data() + strings[next].size(), &ranges[next]};
        if (goes_on(lane, layout.runs_.clamp(ranges[next++]))) return true;
      }
      return false;
    };
    take_turns<Lane>(start, [&](Lane& lane) PSIDX_INLINE {
      const u32 run = take_run(lane.search);
      const u32 code = layout.code_of_run_[run];
      if (needs_escapes(code, lane.ends.flag_word())) [[unlikely]]
        return goes_on(lane, narrow_slowly(lane.range.begin, lane.range.end, run));
      return goes_on(lane, layout.positions(lane.ends, code));
    });
  }

  PSIDX_INLINE void follow_short_ranges() {
    struct Lane {
      QuadVector::Cursor cursor;
      u64 begin;
      u64 size;
      Search search;

      PSIDX_INLINE void prefetch() const { cursor.prefetch(); }
    };
    const FourRuns& layout = *layout_;
    u64 next = 0;
    const auto aim = [&](Lane& lane, u64 begin, u64 size) PSIDX_INLINE {
      lane.cursor = layout.codes_.at(begin);
      lane.begin = begin;
      lane.size = size;
      return true;
    };
    const auto start = [&](Lane& lane) PSIDX_INLINE {
      if (next == short_count_) return false;
      lane.search = short_ones_[next++];
      return aim(lane, lane.search.result->begin, lane.search.result->size());
    };
    take_turns<Lane>(start, [&](Lane& lane) PSIDX_INLINE {
      const u32 run = take_run(lane.search);
      const u32 code = layout.code_of_run_[run];
      u64 begin = 0;
      u64 size = 0;
      if (needs_escapes(code, lane.cursor.flag_word()) || !lane.cursor.half_holds(lane.size)) [[unlikely]] {
        const Range found = narrow_slowly(lane.begin, lane.begin + lane.size, run);
        begin = found.begin;
        size = found.size();
      } else {
        begin = layout.start_of_code_[code] + lane.cursor.rank(code);
        size = lane.cursor.occurrences(code, lane.size);
      }
      if (size != 0 && !lane.search.is_done()) [[likely]]
        return aim(lane, std::min(begin, layout.runs_.size()), size);
      *lane.search.result = layout.runs_.clamp({begin, begin + size});
      return false;
    });
  }

 private:
  static constexpr u64 longest_short_range = 4;

  struct Search {
    const char* unread_begin;
    const char* unread_end;
    Range* result;

    [[nodiscard]] bool is_done() const { return unread_end == unread_begin; }
  };

  struct RareStep {
    Range from;
    u32 run;
    Range to;
  };

  PSIDX_INLINE u32 take_run(Search& search) const { return (*runs_)[static_cast<u8>(*--search.unread_end)]; }

  /// Any step. Those by the rare runs are remembered: strings of N all take the same ones.
  __attribute__((noinline)) Range narrow_slowly(u64 begin, u64 end, u32 run) {
    if (run == no_label) return {};
    const Range range = layout_->runs_.clamp({begin, end});
    if (const u32 code = layout_->code_of_run_[run]; code != QuadVector::escape) {
      const Ends ends = layout_->fetch_ends(range);
      if (needs_escapes(code, ends.flag_word())) return layout_->narrow_past_escapes(range, run);
      return with_kernel([&](auto /*isa*/) PSIDX_INLINE { return layout_->positions(ends, code); });
    }
    constexpr u64 remembered = 251;
    rare_steps_.resize(remembered);
    RareStep& step = rare_steps_[(begin + 3 * end) % remembered];
    if (step.from != range || step.run != run) step = {range, run, layout_->narrow_past_escapes(range, run)};
    return step.to;
  }

  const FourRuns* layout_;
  const LabelsOfBytes* runs_;
  u64 short_count_ = 0;
  std::array<Search, capacity + 1> short_ones_;
  std::vector<RareStep> rare_steps_;
};

void FourRuns::narrow_along(std::span<Range> ranges, std::span<const std::string_view> strings,
                            const LabelsOfBytes& runs) const {
  Searches searches(*this, runs);
  for (u64 first = 0; first < ranges.size(); first += Searches::capacity) {
    const u64 count = std::min(ranges.size() - first, Searches::capacity);
    with_kernel([&](auto /*isa*/) PSIDX_INLINE {
      searches.follow_long_ranges(ranges.subspan(first, count), strings.subspan(first, count));
    });
    with_kernel([&](auto /*isa*/) PSIDX_INLINE { searches.follow_short_ranges(); });
  }
}

}  // namespace psidx::detail
