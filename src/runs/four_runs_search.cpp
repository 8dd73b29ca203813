#include "runs/four_runs.hpp"

namespace psidx::detail {

/// A batch of `narrow_along`, in two phases. While a range is long, both its ends are ranked. Once it is
/// short, as most soon are, it nearly always lies in one half of a line, and costs little more than one end.
class FourRuns::Searches {
 public:
  static constexpr u64 capacity = 256;

  Searches(const FourRuns& layout, const LabelsOfBytes& runs) : layout_(&layout), runs_(&runs) {}

  PSIDX_INLINE void follow_long_ranges(std::span<Range> ranges, std::span<const std::string_view> strings) {
    const FourRuns& layout = *layout_;
    Search* long_end = long_ones_.data();
    short_end_ = short_ones_.data();
    const auto keep = [&](Search search, Range range) PSIDX_INLINE {
      search.begin = range.begin;
      search.size = range.size();
      if (search.is_over()) [[unlikely]] {
        *search.result = range;
      } else {
        *(search.size > longest_short_range ? long_end : short_end_)++ = search;
      }
    };
    for (u64 i = 0; i < ranges.size(); ++i)
      keep({0, 0, strings[i].data() + strings[i].size(), strings[i].data(), &ranges[i]},
           layout.runs_.clamp(ranges[i]));
    while (long_end != long_ones_.data()) {
      pipeline<24, 8>(
          static_cast<u64>(std::exchange(long_end, long_ones_.data()) - long_ones_.data()),
          [&](u64 i) PSIDX_INLINE {
            const Search& search = long_ones_[i];
            const Ends ends{layout.fetch(search.begin), layout.codes_.at(search.begin + search.size)};
            ends.end.prefetch_line();
            return ends;
          },
          [&](u64 i, const Ends& ends) PSIDX_INLINE {
            Search search = long_ones_[i];
            const u32 run = take_run(search);
            const u32 code = layout.code_of_run_[run];
            if (needs_escapes(code, ends.flag_word())) [[unlikely]]
              return keep(search, narrow_slowly(search.begin, search.begin + search.size, run));
            keep(search, layout.positions(ends, code));
          });
    }
  }

  PSIDX_INLINE void follow_short_ranges() {
    const FourRuns& layout = *layout_;
    for (Search* end = short_end_; end != short_ones_.data();) {
      pipeline<24, 8>(
          static_cast<u64>(std::exchange(end, short_ones_.data()) - short_ones_.data()),
          [&](u64 i) PSIDX_INLINE { return layout.fetch(short_ones_[i].begin); },
          [&](u64 i, const QuadVector::Cursor& cursor) PSIDX_INLINE {
            Search search = short_ones_[i];
            const u32 run = take_run(search);
            const u32 code = layout.code_of_run_[run];
            if (needs_escapes(code, cursor.flag_word()) || !cursor.half_holds(search.size)) [[unlikely]] {
              const Range found = narrow_slowly(search.begin, search.begin + search.size, run);
              search.begin = found.begin;
              search.size = found.size();
            } else {
              search.begin = std::min(layout.start_of_code_[code] + cursor.rank(code), layout.size());
              search.size = cursor.occurrences(code, search.size);
            }
            if (search.is_over()) [[unlikely]] {
              *search.result = layout.runs_.clamp({search.begin, search.begin + search.size});
            } else {
              *end++ = search;
            }
          });
    }
  }

 private:
  static constexpr u64 longest_short_range = 4;

  /// The range so far, and the part of the string that is still to be read.
  struct Search {
    u64 begin;
    u64 size;
    const char* unread_end;
    const char* unread_begin;
    Range* result;

    [[nodiscard]] bool is_over() const { return size == 0 || unread_end == unread_begin; }
  };

  struct RareStep {
    Range from;
    u32 run;
    Range to;
  };

  PSIDX_INLINE u32 take_run(Search& search) const { return (*runs_)[static_cast<u8>(*--search.unread_end)]; }

  /// Takes any step. Steps by a rare run are remembered, because all strings of N take the same ones.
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
  std::array<Search, capacity> long_ones_;
  std::array<Search, capacity> short_ones_;
  Search* short_end_ = nullptr;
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
