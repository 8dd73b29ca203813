#include <vector>

#include "api/handle.hpp"
#include "base/unicode.hpp"
#include "psidx/search/windows.hpp"
#include "queries/windows/window_scan.hpp"

namespace psidx {
namespace detail {
namespace {

/// The positions of the character that a cut before `position` would split. They are empty, and at the cut,
/// if there is none.
Range character_cut_at(const WindowBlock& block, u64 position) {
  const std::string_view text = block.text;
  const u64 cut = position - block.text_start;
  if (cut < text.size() && is_continuation_byte(text[cut])) {
    for (u64 back = 1; back < max_character_size && back <= cut; ++back) {
      const u64 size = first_character(text.substr(cut - back)).size;
      if (size > back) return {position - back, position - back + size};
    }
  }
  return {position, position};
}

/// Joins the repeated windows that overlap or touch.
class RepeatCover {
 public:
  RepeatCover(const Collection::Member& member, u64 length)
      : records_(member), length_(length), is_text_(member.shard.content == Content::text) {}

  void add(const WindowBlock& block, u64 start) {
    if (covered_end_ == 0 || start > covered_end_) {
      close();
      kept_.begin = is_text_ ? character_cut_at(block, start).end : start;
    }
    covered_end_ = start + length_;
    kept_.end = is_text_ ? character_cut_at(block, covered_end_).begin : covered_end_;
  }

  void close() {
    if (kept_.begin < kept_.end) found_.push_back(records_.region_of(kept_));
    kept_ = {};
  }

  void hand_on(const std::function<void(std::span<const Region>)>& handler) {
    if (!found_.empty()) handler(found_);
    found_.clear();
  }

 private:
  RecordFinder records_;
  u64 length_;
  bool is_text_;
  u64 covered_end_ = 0;
  /// The open stretch, in whole characters.
  Range kept_;
  std::vector<Region> found_;
};

}  // namespace
}  // namespace detail

void repeats(const Index& index, const RepeatOptions& options,
             const std::function<void(std::span<const Region>)>& handler) {
  using namespace detail;
  const Collection& collection = Handle::collection(index);
  check_window_options(options.length, "length", options.strand);
  const Shard& shard = only_shard(collection, "repeats");
  if (collection.searched_members().empty() || !has_windows(shard, options.length)) return;

  ProgressMeter progress(options.on_progress);
  const WindowScan scan(
      collection,
      {options.length, has_both_strands(shard.content, options.strand), options.memory, options.threads},
      progress);
  const Buffer<u64> seen(options.later ? shard.csa.size() / 64 + 1 : 0);
  const auto was_seen = [&](Row row) {
    const u64 bit = u64{1} << row % 64;
    return (std::exchange(seen[row / 64], seen[row / 64] | bit) & bit) != 0;
  };
  RepeatCover cover(collection.members().front(), options.length);
  scan.run(scan.stretches_with_repeats(), [&](const WindowBlock& block) {
    for (u64 i = 0; i < block.size(); ++i) {
      if (block.places(i) > 1 && (!options.later || was_seen(block.first_row(i))))
        cover.add(block, block.starts.begin + i);
    }
    cover.hand_on(handler);
  });
  cover.close();
  cover.hand_on(handler);
}

std::vector<Region> repeats(const Index& index, const RepeatOptions& options) {
  std::vector<Region> all;
  repeats(index, options,
          [&](std::span<const Region> some) { all.insert(all.end(), some.begin(), some.end()); });
  return all;
}

}  // namespace psidx
