#include "queries/grep/passage_reader.hpp"

#include "io/stream/byte_marks.hpp"

namespace psidx::detail {
namespace {

constexpr u64 most_slices = 4096;
/// A window first reaches so far to each side of its hit, and more on the right, where the literal lies.
constexpr u64 first_reach = 16;

/// Widens offsets to the samples, from which a walk would start in any case, but not past `bounds`.
Range out_to_samples(const PlacedRecord& record, Range offsets, Range bounds) {
  const u64 spacing = record.shard->csa.samples().effective_spacing();
  const u64 start = record.positions.begin;
  const u64 begin = (start + offsets.begin) / spacing * spacing;
  const u64 end = ceil_div(start + offsets.end, spacing) * spacing;
  return {std::max(begin, start + bounds.begin) - start, std::min(end - start, bounds.end)};
}

}  // namespace

void PassageReader::clear() {
  slices_.clear();
  hit_windows_.clear();
  size_ = 0;
}

bool PassageReader::has_room_for(const Passage& passage) const {
  if (empty()) return true;
  return passage.record.shard == slices_.front().record.shard && slices_.size() < most_slices &&
         size_ + std::min(passage.offsets.size(), Passage::longest_with_hits) <= capacity;
}

bool PassageReader::take(Passage& passage) {
  Range offsets = passage.offsets;
  const u64 room = capacity - size_;
  if (offsets.size() > room) offsets.end = offsets.begin + room - room % LineCounts::spacing;
  passage.offsets.begin = offsets.end;
  const u64 slice = slices_.size();
  slices_.push_back({passage.record, offsets, size_});
  size_ += offsets.size();

  if (passage.hits.empty() || passage.record.shard->has_copy()) {
    hit_windows_.push_back({slice, offsets, offsets, true});
    return passage.offsets.empty();
  }
  for (const u64 hit : passage.hits) {
    const Range near{hit - std::min(hit, first_reach), hit + 2 * first_reach};
    open_hit_window({slice, {hit, hit}, out_to_samples(passage.record, near, offsets)});
  }
  return true;
}

u64 PassageReader::least_symbols() const {
  u64 total = 0;
  for (const HitWindow& hit_window : hit_windows_) total += hit_window.window.size();
  return total;
}

/// Appends a window, or joins it to the last if they touch.
void PassageReader::open_hit_window(HitWindow hit_window) {
  if (hit_windows_.empty() || hit_windows_.back().slice != hit_window.slice ||
      hit_windows_.back().window.end < hit_window.window.begin) {
    hit_windows_.push_back(hit_window);
    return;
  }
  HitWindow& last = hit_windows_.back();
  last = {last.slice, {last.hits.begin, hit_window.hits.end}, {last.window.begin, hit_window.window.end}};
}

Range PassageReader::widened(const HitWindow& hit_window, u64 reach, const GrepOptions& options,
                             LineNeed need) const {
  const Slice& slice = slices_[hit_window.slice];
  const Range window = hit_window.window;
  // How far to go on, on a side that has this text and needs so many lines.
  const auto growth = [&](Range side, u64 lines, u64 room) {
    const u64 newlines = count_newlines(text_of(slice, side));
    return newlines > lines ? 0 : std::min(room, reach * (1 + std::min(lines - newlines, room)));
  };
  const u64 left =
      growth({window.begin, hit_window.hits.begin}, options.before, window.begin - slice.offsets.begin);
  const u64 right = growth({hit_window.hits.end, window.end}, options.after, slice.offsets.end - window.end);
  if (left + right > 0) {
    const Range wider =
        out_to_samples(slice.record, {window.begin - left, window.end + right}, slice.offsets);
    return {left > 0 ? wider.begin : window.begin, right > 0 ? wider.end : window.end};
  }
  const u64 above = ceil_div(window.begin, LineCounts::spacing) * LineCounts::spacing;
  if (need != LineNeed::text_and_number || above <= window.end) return window;
  const u64 below = above - LineCounts::spacing;
  const bool goes_up = above <= slice.offsets.end && above - window.end < window.begin - below;
  return goes_up ? Range{window.begin, above} : Range{below, window.end};
}

void PassageReader::widen_all(u64 reach, const GrepOptions& options, LineNeed need) {
  std::vector<HitWindow> old = std::exchange(hit_windows_, {});
  for (u64 i = 0; i < old.size(); ++i) {
    HitWindow& hit_window = old[i];
    if (!hit_window.is_wide_enough) {
      Range window = widened(hit_window, reach, options, need);
      hit_window.is_wide_enough = window == hit_window.window;
      if (i > 0 && old[i - 1].slice == hit_window.slice)
        window.begin = std::max(window.begin, old[i - 1].window.end);
      if (i + 1 < old.size() && old[i + 1].slice == hit_window.slice) {
        window.end = std::min(window.end, old[i + 1].window.begin);
      }
      want(slices_[hit_window.slice], {window.begin, hit_window.window.begin});
      want(slices_[hit_window.slice], {hit_window.window.end, window.end});
      hit_window.window = window;
    }
    open_hit_window(hit_window);
  }
}

void PassageReader::want(const Slice& slice, Range offsets) {
  if (offsets.empty()) return;
  const u64 start = slice.record.positions.begin;
  wanted_.push_back({start + offsets.begin, start + offsets.end});
  wanted_places_.push_back(slice.place + (offsets.begin - slice.offsets.begin));
}

void PassageReader::read_wanted() {
  const Shard& shard = *slices_.front().record.shard;
  u64 total = 0;
  for (const Range positions : wanted_) total += positions.size();
  if (total == size_) {
    shard.read(wanted_, std::span(text_).first(total));
  } else {
    scratch_.resize(total);
    shard.read(wanted_, scratch_);
    const char* next = scratch_.data();
    for (u64 i = 0; i < wanted_.size(); next += wanted_[i++].size()) {
      std::copy_n(next, wanted_[i].size(), &text_[wanted_places_[i]]);
    }
  }
  wanted_.clear();
  wanted_places_.clear();
}

std::span<const TextPiece> PassageReader::read(const GrepOptions& options, LineNeed need) {
  // A byte more, so that even an empty piece has an address.
  if (text_.size() <= size_) text_.resize(size_ + 1);
  for (const HitWindow& hit_window : hit_windows_) want(slices_[hit_window.slice], hit_window.window);
  for (u64 reach = first_reach; !wanted_.empty(); reach = std::min(2 * reach, capacity)) {
    read_wanted();
    widen_all(reach, options, need);
  }

  pieces_.clear();
  for (const HitWindow& hit_window : hit_windows_) {
    const Slice& slice = slices_[hit_window.slice];
    const Range window = hit_window.window;
    TextPiece& piece = pieces_.emplace_back(TextPiece{&slice.record, window, text_of(slice, window)});
    if (need != LineNeed::text_and_number) continue;
    const u64 checkpoint = ceil_div(window.begin, LineCounts::spacing);
    piece.newlines = slice.record.newlines_before(checkpoint) -
                     count_newlines(piece.text.substr(0, checkpoint * LineCounts::spacing - window.begin));
  }
  return pieces_;
}

}  // namespace psidx::detail
