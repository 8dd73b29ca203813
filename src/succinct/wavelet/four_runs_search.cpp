#include "succinct/wavelet/four_runs.hpp"

namespace psidx::detail {

/// A batch of backward searches, in two phases. While a range is long, both its ends are ranked. Once it is
/// short, as most soon are, it nearly always lies in one half of a line, and costs little more than one end.
template <class Codes>
class FourRunsSearches {
  using Four = FourRunsIn<Codes>;
  using Ends = typename Four::Ends;

 public:
  static constexpr u64 capacity = 512;

  FourRunsSearches(const Four& layout, const LabelsOfBytes& runs) : layout_(&layout), runs_(&runs) {
    for (u64 byte = 0; byte < runs.size(); ++byte) codes_[byte] = layout.code_of_run_[runs[byte]];
  }

  PSIDX_INLINE void follow_long_ranges(std::span<Range> ranges, std::span<const std::string_view> strings) {
    const Four& layout = *layout_;
    const auto is_long = [](const Search& search) {
      return search.size > longest_short_range && !search.is_over();
    };
    const auto leave = [&](const Search& search) PSIDX_INLINE {
      *search.result = {search.begin, search.begin + search.size};
      if (!search.is_over()) short_ones_.add(search);
    };
    for (u64 i = 0; i < ranges.size(); ++i) {
      const Range range = layout.runs_.clamp(ranges[i]);
      const Search search{range.begin, range.size(), strings[i].data() + strings[i].size(), strings[i].data(),
                          &ranges[i]};
      is_long(search) ? long_ones_.add(search) : leave(search);
    }
    const auto aim = [&](const Search& search) PSIDX_INLINE {
      return Ends{layout.at(search.begin), layout.at(search.begin + search.size)};
    };
    const auto step = [&](Search& search, const Ends& ends) PSIDX_INLINE {
      const u32 code = take_code(search);
      if (Four::needs_escapes(code, ends.flag_word())) [[unlikely]] {
        step_slowly(search);
      } else {
        search.go_to(layout.positions(ends, code));
      }
      return is_long(search);
    };
    while (!long_ones_.empty()) long_ones_.take_round(aim, step, leave);
  }

  PSIDX_INLINE void follow_short_ranges() {
    const Four& layout = *layout_;
    const auto aim = [&](const Search& search) PSIDX_INLINE { return layout.at(search.begin); };
    const auto step = [&](Search& search, const typename Codes::Cursor& cursor) PSIDX_INLINE {
      const u32 code = take_code(search);
      if (Four::needs_escapes(code, cursor.flag_word()) || !cursor.half_holds(search.size)) [[unlikely]] {
        step_slowly(search);
      } else {
        const u64 size = cursor.occurrences(code, search.size);
        search.begin = std::min(layout.start_of_code_[code] + cursor.rank(code), layout.size());
        search.size = size;
      }
      return !search.is_over();
    };
    const auto leave = [&](const Search& search) PSIDX_INLINE {
      *search.result = layout.runs_.clamp({search.begin, search.begin + search.size});
    };
    while (!short_ones_.empty()) short_ones_.take_round(aim, step, leave);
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

    [[nodiscard]] PSIDX_INLINE bool is_over() const { return size == 0 || unread_end == unread_begin; }
    PSIDX_INLINE void go_to(Range range) {
      begin = range.begin;
      size = range.size();
    }
  };

  struct RareStep {
    Range from;
    u32 run;
    Range to;
  };

  PSIDX_INLINE u32 take_code(Search& search) const { return codes_[static_cast<u8>(*--search.unread_end)]; }

  PSIDX_INLINE void step_slowly(Search& search) {
    search.go_to(narrow_slowly(search.begin, search.begin + search.size,
                               (*runs_)[static_cast<u8>(*search.unread_end)]));
  }

  /// Takes any step. Steps by a rare run are remembered, because all strings of N take the same ones.
  __attribute__((noinline)) Range narrow_slowly(u64 begin, u64 end, u32 run) {
    if (run == no_label) return {};
    const Range range = layout_->runs_.clamp({begin, end});
    if (const u32 code = layout_->code_of_run_[run]; code != Codes::escape) {
      const Ends ends = layout_->ends_of(range);
      if (Four::needs_escapes(code, ends.flag_word())) return layout_->narrow_past_escapes(range, run);
      return with_kernel([&](auto /*isa*/) PSIDX_INLINE { return layout_->positions(ends, code); });
    }
    constexpr u64 remembered = 251;
    rare_steps_.resize(remembered);
    RareStep& step = rare_steps_[(begin + 3 * end) % remembered];
    if (step.from != range || step.run != run) step = {range, run, layout_->narrow_past_escapes(range, run)};
    return step.to;
  }

  const Four* layout_;
  const LabelsOfBytes* runs_;
  std::array<u8, 256> codes_;
  Rounds<Search, capacity> long_ones_;
  Rounds<Search, capacity> short_ones_;
  std::vector<RareStep> rare_steps_;
};

template <class Codes>
void search_four_runs(const FourRunsIn<Codes>& layout, std::span<Range> ranges,
                      std::span<const std::string_view> strings, const LabelsOfBytes& runs) {
  using Searches = FourRunsSearches<Codes>;
  Searches searches(layout, runs);
  for (u64 first = 0; first < ranges.size(); first += Searches::capacity) {
    const u64 count = std::min(ranges.size() - first, Searches::capacity);
    with_kernel([&](auto /*isa*/) PSIDX_INLINE {
      searches.follow_long_ranges(ranges.subspan(first, count), strings.subspan(first, count));
    });
    with_kernel([&](auto /*isa*/) PSIDX_INLINE { searches.follow_short_ranges(); });
  }
}

template void search_four_runs(const FourRuns&, std::span<Range>, std::span<const std::string_view>,
                               const LabelsOfBytes&);
template void search_four_runs(const DenseFourRuns&, std::span<Range>, std::span<const std::string_view>,
                               const LabelsOfBytes&);

}  // namespace psidx::detail
