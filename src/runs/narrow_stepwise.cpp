#include "runs/narrow_stepwise.hpp"

namespace psidx::detail {

void narrow_stepwise(const StrictRuns& permutation, std::span<Range> ranges,
                     std::span<const std::string_view> strings, const LabelsOfBytes& runs) {
  struct Search {
    const char* unread_begin;
    const char* unread_end;
    Range* result;
  };
  constexpr u64 capacity = 256;
  std::array<Search, capacity> searches;
  std::array<Range, capacity> current;
  std::array<u32, capacity> next_runs;
  u64 count = 0;

  // Takes the search's next byte, or ends it.
  const auto goes_on = [&](u64 i) {
    Search& search = searches[i];
    if (search.unread_end != search.unread_begin && !current[i].empty()) {
      next_runs[i] = runs[static_cast<u8>(*--search.unread_end)];
      if (next_runs[i] != no_label) return true;
      current[i] = {};
    }
    *search.result = current[i];
    return false;
  };

  for (u64 next = 0; next < ranges.size() || count > 0;) {
    for (; next < ranges.size() && count < capacity; ++next) {
      searches[count] = {strings[next].data(), strings[next].data() + strings[next].size(), &ranges[next]};
      current[count] = ranges[next];
      if (goes_on(count)) ++count;
    }
    permutation.narrow(std::span(current).first(count), std::span(next_runs).first(count));
    for (u64 i = count; i-- > 0;) {
      if (goes_on(i)) continue;
      --count;
      searches[i] = searches[count];
      current[i] = current[count];
      next_runs[i] = next_runs[count];
    }
  }
}

}  // namespace psidx::detail
