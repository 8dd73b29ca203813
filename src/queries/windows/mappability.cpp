// There are three ways to the same counts. Exact ones come from the shared scan, and those with mismatches
// from a join of the distinct windows that it finds. A few regions, several shards and little memory are
// served by searching for each window.

#include <algorithm>
#include <limits>
#include <string>
#include <unordered_map>
#include <vector>

#include "api/handle.hpp"
#include "base/format_message.hpp"
#include "psidx/error.hpp"
#include "psidx/search/windows.hpp"
#include "queries/windows/mismatch_join.hpp"
#include "queries/windows/window_scan.hpp"
#include "search/hits/query.hpp"
#include "search/options/matcher_choice.hpp"

namespace psidx {
namespace detail {
namespace {

using MappabilityHandler = std::function<void(std::span<const MappabilityRun>)>;

/// Positions of one shard, at which windows may start.
struct WindowStarts {
  const Collection::Member* member = nullptr;
  Range positions;
};

/// Joins neighbouring windows of one count into runs.
class MappabilityWriter {
 public:
  MappabilityWriter(const Collection::Member& first, u64 max_count, const MappabilityHandler& handler)
      : member_(&first), records_(first), max_count_(max_count), handler_(handler) {}

  void move_to(const Collection::Member& member) {
    if (&member == member_) return;
    close();
    member_ = &member;
    records_ = RecordFinder(member);
  }

  /// A count of 0 stands for no window.
  void add(u64 position, u64 count) {
    count = std::min(count, max_count_);
    if (position != open_.end || count != count_) {
      close();
      open_.begin = position;
      count_ = count;
    }
    open_.end = position + 1;
  }

  void finish() {
    close();
    if (!runs_.empty()) handler_(runs_);
  }

 private:
  void close() {
    constexpr u64 batch_size = 4096;
    if (count_ == 0) return;
    const Region region = records_.region_of(open_);
    runs_.push_back({region.record, region.start, region.end, std::exchange(count_, 0)});
    if (runs_.size() < batch_size) return;
    handler_(runs_);
    runs_.clear();
  }

  const Collection::Member* member_;
  RecordFinder records_;
  u64 max_count_;
  const MappabilityHandler& handler_;
  Range open_;
  u64 count_ = 0;
  std::vector<MappabilityRun> runs_;
};

class Mappability {
 public:
  Mappability(const Collection& collection, const MappabilityOptions& options,
              const MappabilityHandler& handler)
      : collection_(collection),
        options_(options),
        first_(collection.members().front().shard),
        has_both_strands_(has_both_strands(collection.content(), options.strand)),
        memory_(WindowScan::memory_limit(options.memory)),
        progress_(options.on_progress),
        writer_(collection.members().front(), options.max_count, handler) {
    list_starts();
  }

  void run() && {
    if (total_ == 0 || collection_.searched_members().empty()) return;
    if (!is_worth_a_scan()) {
      search_each();
    } else if (options_.mismatches == 0) {
      scan();
    } else {
      join();
    }
    writer_.finish();
  }

 private:
  static constexpr u32 no_window = std::numeric_limits<u32>::max();

  void list_starts() {
    for (const Region& region : options_.regions) {
      const Collection::Place place = collection_.place_of(region.record);
      const Collection::Member& member = collection_.members()[place.member];
      const Range record = member.shard.csa.string(place.record);
      if (region.start > region.end || region.end > record.size()) {
        collection_.refuse(message("record '{}', of length {}, has no stretch from {} to {}",
                                   collection_.name(region.record), record.size(), region.start, region.end));
      }
      const u64 end = std::min(region.end, record.size() + 1 - std::min(record.size() + 1, options_.k));
      if (region.start < end) starts_.push_back({&member, {record.begin + region.start, record.begin + end}});
    }
    for (const Collection::Member& member : collection_.members()) {
      if (options_.regions.empty() && has_windows(member.shard, options_.k))
        starts_.push_back({&member, {0, member.shard.csa.size()}});
    }
    for (const WindowStarts& some : starts_) total_ += some.positions.size();
  }

  /// What a join holds beside the entries that it sorts: the text, a weight or a link, and a count.
  [[nodiscard]] u64 join_bytes() const {
    const u64 size = first_.csa.size();
    return size * (2 + sizeof(u32) + sizeof(u64)) + size / 8 + collection_.members().front().file.size();
  }

  [[nodiscard]] bool is_worth_a_scan() const {
    const u64 size = first_.csa.size();
    // About how many windows a scan or a join takes in the time of one search.
    const u64 speedup = options_.mismatches == 0 ? options_.k / 8 + 2 : 16;
    if (collection_.members().size() > 1 || total_ < size / speedup) return false;
    const u64 least = WindowScan::least_memory(first_, options_.k);
    if (options_.mismatches == 0) return memory_ >= least;
    return size < no_window && memory_ >= least + join_bytes() + 2 * size;
  }

  void scan() {
    const WindowScan windows(collection_, {options_.k, has_both_strands_, memory_, options_.threads},
                             progress_);
    std::vector<Range> stretches(starts_.size());
    std::ranges::transform(starts_, stretches.begin(), &WindowStarts::positions);
    windows.run(stretches, [&](const WindowBlock& block) {
      for (u64 i = 0; i < block.size(); ++i)
        writer_.add(block.starts.begin + i, block.forward(i).size() + block.reverse(i).size());
    });
  }

  /// Each stands at its first position. In place of a weight, the others have that position, or `no_window`.
  DistinctWindows distinct_windows() {
    const u64 size = first_.csa.size();
    DistinctWindows found{options_.k, Buffer<char>(has_both_strands_ ? 2 * size : size),
                          Buffer<u64>(size / 64 + 1), Buffer<u32>(size)};
    // By a group's first row, its first position, plus one.
    const Buffer<u32> first_places(size);
    const WindowScan windows(collection_,
                             {options_.k, false, memory_ - size * (2 + 2 * sizeof(u32)), options_.threads},
                             progress_);
    windows.run([&](const WindowBlock& block) {
      std::copy_n(block.text.data() + block.margin(), block.size(), found.text.data() + block.starts.begin);
      for (u64 i = 0, position = block.starts.begin; i < block.size(); ++i, ++position) {
        const RowRange rows = block.forward(i);
        if (rows.empty()) {
          found.weights[position] = no_window;
        } else if (rows.size() > 1 && first_places[rows.begin] != 0) {
          found.weights[position] = first_places[rows.begin] - 1;
        } else {
          if (rows.size() > 1) first_places[rows.begin] = static_cast<u32>(position + 1);
          found.add(position, static_cast<u32>(rows.size()));
        }
      }
    });
    if (first_.content == Content::dna) add_windows_with_other_letters(found);
    if (has_both_strands_) {
      std::copy_n(found.text.data(), size, found.text.data() + size);
      reverse_complement({found.text.data() + size, size});
    }
    return found;
  }

  /// An N in the text is a mismatch, so a window with few of them is a hit of others.
  void add_windows_with_other_letters(const DistinctWindows& found) const {
    const u64 length = options_.k;
    for_each_record_part(first_.csa, {0, found.size()}, [&](u64 /*record*/, Range record) {
      u64 others = 0;
      for (u64 end = record.begin + 1; end <= record.end; ++end) {
        others += u64{!is_plain_base(found.text[end - 1])};
        if (end - record.begin < length) continue;
        if (others > 0 && others <= options_.mismatches) found.add(end - length, 0);
        others -= u64{!is_plain_base(found.text[end - length])};
      }
    });
  }

  void join() {
    const DistinctWindows windows = distinct_windows();
    const ThreadLimit limit(options_.threads);
    const Buffer<u64> counts = count_with_mismatches(
        windows, {options_.mismatches, options_.max_count, (memory_ - join_bytes()) / 2}, progress_);
    for (const WindowStarts& some : starts_) {
      for (u64 position = some.positions.begin; position < some.positions.end; ++position) {
        const u64 first = windows.is_start(position) ? position : windows.weights[position];
        writer_.add(position, first == no_window ? 0 : counts[first]);
      }
    }
  }

  struct SearchJob {
    WindowStarts starts;
    std::vector<u64> counts;
  };

  void search(SearchJob& job, const Query& query) const {
    const Shard& shard = job.starts.member->shard;
    const Range positions = job.starts.positions;
    std::string text(std::min(positions.end + options_.k - 1, shard.csa.size()) - positions.begin, 0);
    shard.read_across(positions.begin, text);

    // Each distinct window is sought once. Until then, `counts` holds its number, from 1.
    std::unordered_map<std::string_view, u64> numbers;
    std::vector<std::string_view> patterns;
    job.counts.assign(positions.size(), 0);
    for_each_window_run(shard, positions.begin, text, options_.k, [&](Range offsets) {
      for (u64 i = offsets.begin; i < offsets.end; ++i) {
        const auto [known, is_new] = numbers.try_emplace({text.data() + i, options_.k}, patterns.size() + 1);
        if (is_new) patterns.push_back(known->first);
        job.counts[i] = known->second;
      }
    });
    const std::vector<u64> hits = query.count(patterns);
    for (u64& count : job.counts) count = count == 0 ? 0 : hits[count - 1];
  }

  void search_each() {
    const SearchOptions literally{.strand = options_.strand,
                                  .mismatches = options_.mismatches,
                                  .threads = 1,
                                  .normalize = false,
                                  .raw_bytes = true,
                                  .max_count = options_.max_count};
    const Spelling spelling;
    const std::unique_ptr<Matcher> matcher = matcher_for(collection_, literally, spelling);
    const Query query(collection_, *matcher, literally, count_levels_for(collection_, literally, spelling));
    const u64 job_size =
        std::clamp<u64>((u64{1} << 20) / options_.k, 1, options_.mismatches == 0 ? 4096 : 512);
    collection_.expect_work(total_);
    progress_.begin("scanning", total_);
    WindowStarts left;
    auto next = starts_.begin();
    run_in_order<SearchJob>(
        options_.threads,
        [&](SearchJob& job) {
          if (left.positions.empty() && next != starts_.end()) left = *next++;
          job.starts = left;
          left.positions.begin = job.starts.positions.end =
              std::min(left.positions.begin + job_size, left.positions.end);
          return !job.starts.positions.empty();
        },
        [&](SearchJob& job) {
          search(job, query);
          progress_.advance(job.counts.size());
        },
        [&](const SearchJob& job) {
          writer_.move_to(*job.starts.member);
          for (u64 i = 0; i < job.counts.size(); ++i)
            writer_.add(job.starts.positions.begin + i, job.counts[i]);
        });
  }

  const Collection& collection_;
  const MappabilityOptions& options_;
  /// The only shard, wherever a scan is made.
  const Shard& first_;
  bool has_both_strands_;
  u64 memory_;
  ProgressMeter progress_;
  MappabilityWriter writer_;
  /// None is empty.
  std::vector<WindowStarts> starts_;
  u64 total_ = 0;
};

void check_mappability_options(const Collection& collection, const MappabilityOptions& options) {
  constexpr unsigned most_mismatches = 4;
  check_window_options(options.k, "k", options.strand);
  if (options.mismatches > most_mismatches || options.mismatches >= options.k) {
    throw ArgumentError(message("{} may be {} at most, and must be less than {}", option("mismatches"),
                                most_mismatches, option("k")));
  }
  if (options.max_count == 0) throw ArgumentError(message("{} must be 1 or more", option("max_count")));
  const u64 searched = collection.searched_members().size();
  if (searched > 0 && searched < collection.members().size())
    collection.refuse("mappability is a question about the whole index, and this is a part of it");
}

}  // namespace
}  // namespace detail

void mappability(const Index& index, const MappabilityOptions& options,
                 const std::function<void(std::span<const MappabilityRun>)>& handler) {
  const detail::Collection& collection = detail::Handle::collection(index);
  detail::check_mappability_options(collection, options);
  detail::Mappability(collection, options, handler).run();
}

std::vector<MappabilityRun> mappability(const Index& index, const MappabilityOptions& options) {
  std::vector<MappabilityRun> all;
  mappability(index, options,
              [&](std::span<const MappabilityRun> some) { all.insert(all.end(), some.begin(), some.end()); });
  return all;
}

}  // namespace psidx
