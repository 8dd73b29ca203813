#include "queries/windows/mismatch_join.hpp"

#include <xxhash.h>

#include <boost/sort/spreadsort/integer_sort.hpp>
#include <numeric>
#include <string>
#include <vector>

#include "base/parallel.hpp"
#include "base/progress_polling.hpp"
#include "succinct/bits/kernel.hpp"

namespace psidx::detail {
namespace {

// An entry is a window: the hash of one part, whether its count is wanted, and its position. So once they are
// sorted, the queries of a group come last.
constexpr u64 entry_hash_shift = 34;
constexpr u64 query_flag = u64{1} << 33;

u64 entry_position(u64 entry) { return entry & (query_flag - 1); }
u64 with_hash(u64 entry, u64 hash) { return hash << entry_hash_shift | (entry & low_mask(entry_hash_shift)); }
bool share_hash(u64 one, u64 other) { return (one ^ other) >> entry_hash_shift == 0; }

std::span<const u64> queries_of(std::span<const u64> group) {
  return {std::ranges::partition_point(group, [](u64 entry) { return (entry & query_flag) == 0; }),
          group.end()};
}

/// Sorts the entries, and drops those that share their hash with no other.
std::span<const u64> sort_into_groups(std::span<u64> entries) {
  boost::sort::spreadsort::integer_sort(entries.data(), entries.data() + entries.size());
  u64 kept = 0;
  bool shares_with_previous = false;
  for (u64 i = 0; i < entries.size(); ++i) {
    const bool shares_with_next = i + 1 < entries.size() && share_hash(entries[i], entries[i + 1]);
    entries[kept] = entries[i];
    kept += u64{shares_with_previous || shares_with_next};
    shares_with_previous = shares_with_next;
  }
  return entries.first(kept);
}

std::span<const u64> take_group(std::span<const u64>& entries) {
  u64 size = 1;
  while (size < entries.size() && share_hash(entries[0], entries[size])) ++size;
  return std::exchange(entries, entries.subspan(size)).first(size);
}

/// Which pairs of a group count: those that agree in the parts that made the group, and differ in each part
/// that came before one of them.
struct JoinColumns {
  static constexpr u64 must_agree = 1;

  /// For each column, `must_agree`, and a bit for each of those earlier parts that holds it.
  std::vector<u64> roles;
  /// The columns that need not agree.
  std::vector<u64> free;
  /// The bits of all the earlier parts.
  u64 must_differ = 0;

  [[nodiscard]] std::span<const u64> part(u64 number, u64 parts) const {
    const u64 first = free.size() * number / parts;
    return std::span(free).subspan(first, free.size() * (number + 1) / parts - first);
  }
  [[nodiscard]] bool can_be_cut(u64 parts) const {
    return free.size() >= parts && bits_for(must_differ) + parts < 64;
  }
  [[nodiscard]] JoinColumns agreeing_in(u64 number, u64 parts) const {
    JoinColumns narrower = *this;
    for (u64 earlier = 0; earlier < number; ++earlier) {
      const u64 bit = u64{1} << bits_for(narrower.must_differ | must_agree);
      narrower.must_differ |= bit;
      for (const u64 column : part(earlier, parts)) narrower.roles[column] |= bit;
    }
    for (const u64 column : part(number, parts)) narrower.roles[column] |= must_agree;
    std::erase_if(narrower.free, [&](u64 column) { return (narrower.roles[column] & must_agree) != 0; });
    return narrower;
  }
};

/// Compares the windows of groups, on one thread.
class GroupComparer {
 public:
  GroupComparer(const DistinctWindows& windows, const JoinOptions& options, u64* counts)
      : windows_(windows), options_(options), counts_(counts) {}

  void compare_groups(std::span<const u64> entries, const JoinColumns& columns) {
    constexpr u64 lead = 24;
    const u64* fetched = entries.data();
    while (!entries.empty()) {
      for (const u64* end = entries.data() + std::min(lead, entries.size()); fetched < end; ++fetched)
        prefetch(bytes_of(*fetched) + signature_start(columns));
      const std::span<const u64> group = take_group(entries);
      if (!cut_again(group, columns))
        with_kernel([&](auto /*isa*/) PSIDX_INLINE { compare_all(group, columns); });
    }
  }

 private:
  static constexpr u64 signature_columns = 32;
  static constexpr u64 each_byte = 0x0101010101010101;

  [[nodiscard]] PSIDX_INLINE const char* bytes_of(u64 entry) const {
    return windows_.text.data() + entry_position(entry);
  }
  /// The eight columns from `first` on. Those past the window's end are zero.
  [[nodiscard]] PSIDX_INLINE u64 eight_columns(const char* bytes, u64 first) const {
    const u64 left = windows_.length - first;
    return load<u64>(bytes + first) & (left >= 8 ? ~u64{0} : low_mask(8 * left));
  }

  /// At the end of the window that has more to tell.
  [[nodiscard]] PSIDX_INLINE u64 signature_start(const JoinColumns& columns) const {
    const bool starts_alike = (columns.roles.front() & JoinColumns::must_agree) != 0;
    return starts_alike ? windows_.length - std::min(windows_.length, signature_columns) : 0;
  }
  /// Two bits of each of some columns, which tell the four bases apart.
  [[nodiscard]] PSIDX_INLINE u64 signature(u64 entry, u64 first) const {
    u64 bits = 0;
    for (u64 column = first; column < std::min(first + signature_columns, windows_.length); column += 8)
      bits = bits << 2 | (eight_columns(bytes_of(entry), column) >> 1 & 3 * each_byte);
    return bits;
  }

  [[nodiscard]] PSIDX_INLINE bool is_counted(u64 query, u64 target, const JoinColumns& columns) const {
    u64 mismatches = 0;
    u64 roles = 0;
    for (u64 first = 0; first < windows_.length; first += 8) {
      const u64 difference = eight_columns(bytes_of(query), first) ^ eight_columns(bytes_of(target), first);
      u64 differing = (((difference & 0x7f * each_byte) + 0x7f * each_byte) | difference) & 0x80 * each_byte;
      mismatches += count_ones(differing);
      if (mismatches > options_.mismatches) return false;
      for (; differing != 0; differing &= differing - 1)
        roles |= columns.roles[first + static_cast<u64>(std::countr_zero(differing)) / 8];
    }
    return roles == columns.must_differ;
  }

  [[nodiscard]] PSIDX_INLINE u64 weight_of(u64 entry) const {
    const u64 position = entry_position(entry);
    const u64 forward =
        position < windows_.size() ? position : 2 * windows_.size() - windows_.length - position;
    return std::max<u64>(windows_.weights[forward], 1);
  }

  PSIDX_INLINE void compare_all(std::span<const u64> group, const JoinColumns& columns) {
    constexpr u64 many = 1024;
    if ((group.back() & query_flag) == 0) return;
    if (signatures_.size() < group.size()) signatures_.resize(group.size());
    u64* const signatures = signatures_.data();
    const u64 first = signature_start(columns);
    const u64 most = options_.mismatches;
    for (u64 i = 0; i < group.size(); ++i) signatures[i] = signature(group[i], first);
    for (u64 query = group.size(); query-- > 0;) {
      if ((group[query] & query_flag) == 0) break;
      if (group.size() >= many) poll_progress();
      const u64 own = signatures[query];
      u64& count = counts_[entry_position(group[query])];
      for (u64 target = 0; target < group.size(); ++target) {
        const u64 difference = own ^ signatures[target];
        if (count_ones((difference | difference >> 1) & 0x55 * each_byte) > most || target == query) continue;
        if (count >= options_.max_count) break;
        if (is_counted(group[query], group[target], columns)) count += weight_of(group[target]);
      }
    }
  }

  /// Compares a group by parts of its free columns, if that pays.
  bool cut_again(std::span<const u64> group, const JoinColumns& columns) {
    constexpr u64 comparisons_for_a_sort = 100;
    const u64 parts = options_.mismatches + 1;
    if (group.size() < comparisons_for_a_sort * parts || !columns.can_be_cut(parts)) return false;
    const u64 queries = queries_of(group).size();
    if (queries < comparisons_for_a_sort * parts) return false;

    std::vector<std::vector<u64>> sorted(parts);
    double comparisons = 0;
    std::string key;
    for (u64 part = 0; part < parts; ++part) {
      for (const u64 entry : group) {
        key.clear();
        for (const u64 column : columns.part(part, parts)) key += bytes_of(entry)[column];
        sorted[part].push_back(with_hash(entry, XXH3_64bits(key.data(), key.size())));
      }
      sorted[part].resize(sort_into_groups(sorted[part]).size());
      for (std::span<const u64> rest = sorted[part]; !rest.empty();) {
        const std::span<const u64> smaller = take_group(rest);
        comparisons += static_cast<double>(smaller.size()) * static_cast<double>(queries_of(smaller).size());
      }
      if (2 * comparisons > static_cast<double>(group.size()) * static_cast<double>(queries)) return false;
    }
    poll_progress();
    for (u64 part = 0; part < parts; ++part) compare_groups(sorted[part], columns.agreeing_in(part, parts));
    return true;
  }

  const DistinctWindows& windows_;
  const JoinOptions& options_;
  u64* counts_;
  std::vector<u64> signatures_;
};

/// The windows, dealt into buckets by the hash of one part. Each thread deals those of a slice of the text.
class WindowBuckets {
 public:
  WindowBuckets(const DistinctWindows& windows, Range part)
      : windows_(windows),
        part_(part),
        count_(std::clamp<u64>(std::bit_floor(windows.text.size() / 8192), 16, 2048)),
        sizes_(std::min<u64>(usable_threads(), windows.size() / 65536 + 1), std::vector<u64>(count_)) {
    for_each_task(sizes_.size(), 0, [&](u64 slice) {
      for_each_entry(slice, [sizes = sizes_[slice].data()](u64 bucket, u64 /*entry*/) { ++sizes[bucket]; });
    });
  }

  [[nodiscard]] u64 count() const { return count_; }

  /// Fills `entries` with the buckets from `first` on: one, and as many more as fit. Returns their places.
  std::vector<Range> deal(u64 first, u64 capacity, Buffer<u64>& entries) const {
    std::vector<Range> places;
    std::vector<std::vector<u64>> cursors(sizes_.size());
    for (u64 bucket = first, end = 0; bucket < count_; ++bucket) {
      const u64 begin = end;
      for (u64 slice = 0; slice < sizes_.size(); ++slice) {
        cursors[slice].push_back(end);
        end += sizes_[slice][bucket];
      }
      if (end > capacity && bucket > first) break;
      places.push_back({begin, end});
    }
    entries.grow(places.back().end);
    for_each_task(sizes_.size(), 0, [&](u64 slice) {
      for_each_entry(slice, [first, dealt = places.size(), next = cursors[slice].data(),
                             out = entries.data()](u64 bucket, u64 entry) {
        if (bucket - first < dealt) out[next[bucket - first]++] = entry;
      });
    });
    return places;
  }

 private:
  template <class Visit>
  void for_each_entry(u64 slice, Visit visit) const {
    const auto hash_and_visit = [&](u64 entry) {
      const u64 hash = XXH3_64bits(windows_.text.data() + entry_position(entry) + part_.begin, part_.size());
      visit(hash >> 32 & (count_ - 1), with_hash(entry, hash));
    };
    const u64 words = windows_.starts.size();
    const bool has_reverse = windows_.text.size() > windows_.size();
    PollCounter polls;
    for (u64 word = words * slice / sizes_.size(); word < words * (slice + 1) / sizes_.size(); ++word) {
      for (u64 bits = windows_.starts[word]; bits != 0; bits &= bits - 1) {
        const u64 position = 64 * word + static_cast<u64>(std::countr_zero(bits));
        hash_and_visit(windows_.weights[position] > 0 ? position | query_flag : position);
        if (has_reverse) hash_and_visit(windows_.text.size() - windows_.length - position);
        polls.step();
      }
    }
  }

  const DistinctWindows& windows_;
  Range part_;
  u64 count_;
  /// By slice and bucket.
  std::vector<std::vector<u64>> sizes_;
};

}  // namespace

Buffer<u64> count_with_mismatches(const DistinctWindows& windows, const JoinOptions& options,
                                  ProgressMeter& progress) {
  Buffer<u64> counts(windows.size());
  for (u64 position = 0; position < windows.size(); ++position) {
    if (windows.is_start(position)) counts[position] = windows.weights[position];
  }
  JoinColumns all{std::vector<u64>(windows.length), std::vector<u64>(windows.length)};
  std::iota(all.free.begin(), all.free.end(), 0);

  const u64 parts = options.mismatches + 1;
  progress.begin("comparing", windows.size());
  Buffer<u64> entries;
  for (u64 part = 0; part < parts; ++part) {
    const WindowBuckets buckets(windows, {all.part(part, parts).front(), all.part(part, parts).back() + 1});
    const JoinColumns columns = all.agreeing_in(part, parts);
    if (part == 0) progress.expect(parts * buckets.count());
    for (u64 first = 0; first < buckets.count();) {
      const std::vector<Range> places = buckets.deal(first, options.room / sizeof(u64), entries);
      // A window lies in one bucket, so no two threads add to the same count.
      for_each_task(places.size(), 0, [&](u64 i) {
        const std::span<u64> bucket(entries.data() + places[i].begin, places[i].size());
        GroupComparer(windows, options, counts.data()).compare_groups(sort_into_groups(bucket), columns);
        progress.advance(1);
      });
      first += places.size();
    }
  }
  return counts;
}

}  // namespace psidx::detail
