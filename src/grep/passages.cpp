#include "grep/passages.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <ranges>
#include <tuple>
#include <utility>

#include "index/handle.hpp"
#include "input/byte_marks.hpp"

namespace psidx::detail {
namespace {

constexpr u64 block_size = LineCounts::spacing;
constexpr u64 usual_line = 80;

/// A record, as blocks between the checkpoints of its line counts.
class Blocks {
 public:
  Blocks(const Index& index, u64 record) {
    const Collection& collection = Handle::collection(index);
    const auto place = collection.place_of(record);
    const Shard& shard = collection.members()[place.member].shard;
    counts_ = &shard.line_counts;
    positions_ = shard.csa.string(place.record);
    is_line_ = shard.line_records.contains(place.record);
  }

  [[nodiscard]] bool is_line() const { return is_line_; }
  [[nodiscard]] u64 newlines_before(u64 block) const { return counts_->newlines_before(positions_, block); }

  /// The last checkpoint from which more than `lines` newlines lead up to `offset`, or the record's start.
  [[nodiscard]] u64 reach_back(u64 offset, u64 lines) const {
    const u64 block = offset / block_size;
    const u64 here = newlines_before(block);
    const u64 blocks =
        first_to_pass(block, [&](u64 back) { return here - newlines_before(block - back) > lines; });
    return (block - std::min(blocks, block)) * block_size;
  }

  /// The first checkpoint up to which more than `lines` newlines follow `offset`, or the record's end.
  [[nodiscard]] u64 reach_on(u64 offset, u64 lines) const {
    const u64 block = ceil_div(offset, block_size);
    const u64 last = positions_.size() / block_size;
    if (block >= last) return positions_.size();
    const u64 here = newlines_before(block);
    const u64 blocks =
        first_to_pass(last - block, [&](u64 on) { return newlines_before(block + on) - here > lines; });
    return std::min((block + blocks) * block_size, positions_.size());
  }

 private:
  /// The least distance from 1 to `most` that passes a monotone test, or `most` + 1. It is usually 1.
  template <class Test>
  static u64 first_to_pass(u64 most, Test passes) {
    if (most == 0 || passes(1)) return 1;
    const auto distances = std::views::iota(u64{1}, most + 1);
    const auto found =
        std::ranges::partition_point(distances, [&](u64 distance) { return !passes(distance); });
    return found == distances.end() ? most + 1 : *found;
  }

  const LineCounts* counts_;
  Range positions_;
  bool is_line_;
};

HitPassage whole_record(const Index& index, u64 record) { return {{record, 0, index.length(record)}, {}}; }

void append_hit(std::vector<Range>& hits, Range hit) {
  if (hits.empty() || hit.begin < hits.back().begin || hit.begin > hits.back().end + usual_line) {
    hits.push_back(hit);
  } else {
    hits.back().end = std::max(hits.back().end, hit.end);
  }
}

/// Appends a passage that starts no earlier than the last one, or lengthens that.
void append_passage(std::vector<HitPassage>& passages, HitPassage passage) {
  if (passages.empty() || passages.back().region.record != passage.region.record ||
      passages.back().region.end < passage.region.start) {
    passages.push_back(std::move(passage));
    return;
  }
  HitPassage& last = passages.back();
  last.region.end = std::max(last.region.end, passage.region.end);
  for (const Range hit : passage.hits) append_hit(last.hits, hit);
}

/// The passages of one pattern, from its hits in order.
class PassageList {
 public:
  PassageList(const Index& index, const GrepOptions& options) : index_(index), options_(options) {}

  void add(const Hit& hit) {
    const u64 end_block = ceil_div(hit.end, block_size);
    if (!passages_.empty() && hit.record == last_record_ && end_block == last_end_block_) {
      if (!passages_.back().hits.empty()) append_hit(passages_.back().hits, {hit.start, hit.end});
      return;
    }
    last_record_ = hit.record;
    last_end_block_ = end_block;

    const Blocks blocks(index_, hit.record);
    if (!blocks.is_line()) {
      const Region region{hit.record, blocks.reach_back(hit.start, options_.before),
                          blocks.reach_on(hit.end, options_.after)};
      append_passage(passages_, {region, {Range{hit.start, hit.end}}});
      return;
    }
    // The context lies in neighbouring records. Those that are whole files belong to no context of a line.
    const u64 first = std::max(hit.record - std::min(hit.record, options_.before), next_line_record_);
    next_line_record_ = hit.record + 1 + std::min(index_.record_count() - 1 - hit.record, options_.after);
    for (u64 record = first; record < next_line_record_; ++record) {
      if (is_line_record(index_, record)) passages_.push_back(whole_record(index_, record));
    }
  }

  /// Merges them into `all`, and starts afresh.
  void move_to(std::vector<HitPassage>& all) {
    std::ranges::move(all, std::back_inserter(passages_));
    std::ranges::sort(passages_, {}, [](const HitPassage& passage) {
      return std::tie(passage.region.record, passage.region.start);
    });
    all.clear();
    for (HitPassage& passage : passages_) append_passage(all, std::move(passage));
    passages_.clear();
    next_line_record_ = 0;
  }

 private:
  const Index& index_;
  const GrepOptions& options_;
  std::vector<HitPassage> passages_;
  u64 last_record_ = 0;
  u64 last_end_block_ = 0;
  u64 next_line_record_ = 0;
};

bool is_cheaper_to_read_all(const Index& index, Index::Patterns patterns, const SearchOptions& options) {
  if (std::ranges::any_of(patterns, &std::string_view::empty)) return true;
  const std::vector<u64> counts = index.count_many(patterns, options);
  const u64 hits = std::reduce(counts.begin(), counts.end());
  u64 positions = 0;
  u64 steps_to_locate = 0;
  for (const auto& member : Handle::collection(index).members()) {
    positions += member.shard.csa.size();
    steps_to_locate = std::max(steps_to_locate, member.shard.csa.samples().spacing() / 2);
  }
  return hits * steps_to_locate > positions;
}

/// A narrow part of a passage, read in the hope that it holds all the lines of some hits.
struct Glimpse {
  std::size_t passage = 0;
  Range hits;
  Range window;
  /// The block whose checkpoint the window includes.
  u64 block = 0;
  std::string text = {};

  [[nodiscard]] u64 newlines(u64 from, u64 to) const {
    return count_newlines(std::string_view(text).substr(from - window.begin, to - from));
  }

  [[nodiscard]] bool is_wide_enough(const Region& region, const GrepOptions& options) const {
    return (window.begin == region.start || newlines(window.begin, hits.begin) > options.before) &&
           (window.end == region.end || newlines(hits.end, window.end) > options.after);
  }
};

/// Appends the glimpses of a passage, in order and apart, unless they would come to all of it.
void plan_glimpses(std::size_t number, const HitPassage& passage, const GrepOptions& options,
                   std::vector<Glimpse>& glimpses) {
  constexpr u64 longest_passage = 8192;
  const Region& region = passage.region;
  if (passage.hits.empty() || region.end - region.start > longest_passage) return;
  const auto reach = [](u64 room, u64 lines) {
    return std::min(room, usual_line * (std::min(lines, room) + 1));
  };
  std::vector<Range> sorted = passage.hits;
  std::ranges::sort(sorted, {}, &Range::begin);
  for (const Range hits : sorted) {
    const u64 start = hits.begin - reach(hits.begin - region.start, options.before);
    const u64 end = hits.end + reach(region.end - hits.end, options.after);
    const u64 block = std::min((start + end + block_size) / (2 * block_size), region.end / block_size);
    const Range window{std::min(start, block * block_size), std::max(end, block * block_size)};
    if (glimpses.empty() || glimpses.back().passage != number || glimpses.back().window.end < window.begin) {
      glimpses.push_back({number, hits, window, block});
    } else {
      Glimpse& last = glimpses.back();
      last.hits.end = std::max(last.hits.end, hits.end);
      last.window.end = std::max(last.window.end, end);
    }
  }
  if (glimpses.back().window == Range{region.start, region.end}) glimpses.pop_back();
}

/// The glimpses of those passages in which all proved wide enough, in order.
std::vector<Glimpse> take_glimpses(const Index& index, std::span<const HitPassage> passages,
                                   const GrepOptions& options) {
  std::vector<Glimpse> glimpses;
  for (std::size_t i = 0; i < passages.size(); ++i) plan_glimpses(i, passages[i], options, glimpses);
  std::vector<Region> regions;
  regions.reserve(glimpses.size());
  for (const Glimpse& glimpse : glimpses)
    regions.push_back({passages[glimpse.passage].region.record, glimpse.window.begin, glimpse.window.end});
  index.extract_many(
      regions, [&](std::size_t i, std::string_view piece, bool /*is_last*/) { glimpses[i].text += piece; },
      options.threads);

  std::vector<bool> has_long_line(passages.size());
  for (const Glimpse& glimpse : glimpses) {
    if (!glimpse.is_wide_enough(passages[glimpse.passage].region, options))
      has_long_line[glimpse.passage] = true;
  }
  std::erase_if(glimpses, [&](const Glimpse& glimpse) -> bool { return has_long_line[glimpse.passage]; });
  return glimpses;
}

void read_group(const Index& index, std::span<const HitPassage> passages, const GrepOptions& options,
                PassageSink& sink) {
  const std::vector<Glimpse> glimpses = take_glimpses(index, passages, options);
  // A passage that has been glimpsed keeps its turn, with nothing left to read.
  std::vector<Region> regions;
  for (const HitPassage& passage : passages) regions.push_back(passage.region);
  for (const Glimpse& glimpse : glimpses) regions[glimpse.passage].end = regions[glimpse.passage].start;

  auto glimpse = glimpses.begin();
  bool is_first = true;
  const auto take = [&](std::size_t i, std::string_view piece, bool is_last) {
    const Region& region = regions[i];
    const auto newlines_before = [&](u64 block) {
      return block == 0 ? 0 : Blocks(index, region.record).newlines_before(block);
    };
    const auto is_glimpsed = [&] { return glimpse != glimpses.end() && glimpse->passage == i; };
    if (is_glimpsed()) {
      for (; is_glimpsed(); ++glimpse) {
        sink.begin(region.record, newlines_before(glimpse->block) -
                                      glimpse->newlines(glimpse->window.begin, glimpse->block * block_size));
        sink.append(glimpse->text);
        sink.end();
      }
      return;
    }
    if (is_first) sink.begin(region.record, newlines_before(region.start / block_size));
    sink.append(piece);
    if (is_last) sink.end();
    is_first = is_last;
  };
  index.extract_many(regions, take, options.threads);
}

}  // namespace

std::vector<HitPassage> find_passages(const Index& index, Index::Patterns patterns,
                                      const GrepOptions& options) {
  const SearchOptions search{.ignore_case = options.ignore_case, .threads = options.threads};
  std::vector<HitPassage> passages;
  if (is_cheaper_to_read_all(index, patterns, search)) {
    for (u64 record = 0; record < index.record_count(); ++record) {
      passages.push_back(whole_record(index, record));
    }
    return passages;
  }
  PassageList list(index, options);
  u64 pattern = 0;
  index.locate_many(patterns, search, [&](const HitBatch& batch) {
    for (const Hit& hit : batch.hits) {
      if (std::exchange(pattern, hit.pattern) != hit.pattern) list.move_to(passages);
      list.add(hit);
    }
  });
  list.move_to(passages);
  return passages;
}

void read_passages(const Index& index, std::span<const HitPassage> passages, const GrepOptions& options,
                   PassageSink& sink) {
  constexpr std::size_t group_size = 4096;
  for (std::size_t first = 0; first < passages.size(); first += group_size) {
    read_group(index, passages.subspan(first, std::min(group_size, passages.size() - first)), options, sink);
  }
}

bool is_line_record(const Index& index, u64 record) { return Blocks(index, record).is_line(); }

}  // namespace psidx::detail
