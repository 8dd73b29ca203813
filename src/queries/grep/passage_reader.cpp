#include "queries/grep/passage_reader.hpp"

#include "io/stream/byte_marks.hpp"

namespace psidx::detail {
namespace {

constexpr u64 most_parts = 4096;
/// A window first reaches so far to each side of its hit, and more on the right, where the literal lies.
constexpr u64 first_reach = 16;

/// Widens offsets to the samples, from which a walk would start in any case, but not past `bounds`.
Range out_to_samples(const PlacedRecord& record, Range offsets, Range bounds) {
  const u64 spacing = record.shard->csa.samples().spacing();
  const u64 start = record.positions.begin;
  const u64 begin = (start + offsets.begin) / spacing * spacing;
  const u64 end = ceil_div(start + offsets.end, spacing) * spacing;
  return {std::max(begin, start + bounds.begin) - start, std::min(end - start, bounds.end)};
}

}  // namespace

void PassageReader::clear() {
  parts_.clear();
  glimpses_.clear();
  size_ = 0;
}

bool PassageReader::has_room_for(const Passage& passage) const {
  if (empty()) return true;
  return passage.record.shard == parts_.front().record.shard && parts_.size() < most_parts &&
         size_ + std::min(passage.offsets.size(), Passage::longest_with_hits) <= capacity;
}

bool PassageReader::take(Passage& passage) {
  Range offsets = passage.offsets;
  const u64 room = capacity - size_;
  if (offsets.size() > room) offsets.end = offsets.begin + room - room % LineCounts::spacing;
  passage.offsets.begin = offsets.end;
  const u64 part = parts_.size();
  parts_.push_back({passage.record, offsets, size_});
  size_ += offsets.size();

  if (passage.hits.empty() || passage.record.shard->has_copy()) {
    glimpses_.push_back({part, offsets, offsets, true});
    return passage.offsets.empty();
  }
  for (const u64 hit : passage.hits) {
    const Range near{hit - std::min(hit, first_reach), hit + 2 * first_reach};
    open_glimpse({part, {hit, hit}, out_to_samples(passage.record, near, offsets)});
  }
  return true;
}

/// Appends a glimpse, or joins it to the last if they touch.
void PassageReader::open_glimpse(Glimpse glimpse) {
  if (glimpses_.empty() || glimpses_.back().part != glimpse.part ||
      glimpses_.back().window.end < glimpse.window.begin) {
    glimpses_.push_back(glimpse);
    return;
  }
  Glimpse& last = glimpses_.back();
  last = {last.part, {last.hits.begin, glimpse.hits.end}, {last.window.begin, glimpse.window.end}};
}

Range PassageReader::widened(const Glimpse& glimpse, u64 reach, const GrepOptions& options,
                             LineNeed need) const {
  const Part& part = parts_[glimpse.part];
  const Range window = glimpse.window;
  // How far to go on, on a side that has this text and needs so many lines.
  const auto growth = [&](Range side, u64 lines, u64 room) {
    const u64 newlines = count_newlines(text_of(part, side));
    return newlines > lines ? 0 : std::min(room, reach * (1 + std::min(lines - newlines, room)));
  };
  const u64 left =
      growth({window.begin, glimpse.hits.begin}, options.before, window.begin - part.offsets.begin);
  const u64 right = growth({glimpse.hits.end, window.end}, options.after, part.offsets.end - window.end);
  if (left + right > 0) {
    const Range wider = out_to_samples(part.record, {window.begin - left, window.end + right}, part.offsets);
    return {left > 0 ? wider.begin : window.begin, right > 0 ? wider.end : window.end};
  }
  const u64 above = ceil_div(window.begin, LineCounts::spacing) * LineCounts::spacing;
  if (need != LineNeed::text_and_number || above <= window.end) return window;
  const u64 below = above - LineCounts::spacing;
  const bool goes_up = above <= part.offsets.end && above - window.end < window.begin - below;
  return goes_up ? Range{window.begin, above} : Range{below, window.end};
}

void PassageReader::widen_all(u64 reach, const GrepOptions& options, LineNeed need) {
  std::vector<Glimpse> old = std::exchange(glimpses_, {});
  for (u64 i = 0; i < old.size(); ++i) {
    Glimpse& glimpse = old[i];
    if (!glimpse.is_wide_enough) {
      Range window = widened(glimpse, reach, options, need);
      glimpse.is_wide_enough = window == glimpse.window;
      if (i > 0 && old[i - 1].part == glimpse.part)
        window.begin = std::max(window.begin, old[i - 1].window.end);
      if (i + 1 < old.size() && old[i + 1].part == glimpse.part) {
        window.end = std::min(window.end, old[i + 1].window.begin);
      }
      want(parts_[glimpse.part], {window.begin, glimpse.window.begin});
      want(parts_[glimpse.part], {glimpse.window.end, window.end});
      glimpse.window = window;
    }
    open_glimpse(glimpse);
  }
}

void PassageReader::want(const Part& part, Range offsets) {
  if (offsets.empty()) return;
  const u64 start = part.record.positions.begin;
  wanted_.push_back({start + offsets.begin, start + offsets.end});
  wanted_places_.push_back(part.place + (offsets.begin - part.offsets.begin));
}

void PassageReader::read_wanted() {
  const Shard& shard = *parts_.front().record.shard;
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
  for (const Glimpse& glimpse : glimpses_) want(parts_[glimpse.part], glimpse.window);
  for (u64 reach = first_reach; !wanted_.empty(); reach = std::min(2 * reach, capacity)) {
    read_wanted();
    widen_all(reach, options, need);
  }

  pieces_.clear();
  for (const Glimpse& glimpse : glimpses_) {
    const Part& part = parts_[glimpse.part];
    const Range window = glimpse.window;
    TextPiece& piece = pieces_.emplace_back(TextPiece{&part.record, window, text_of(part, window)});
    if (need != LineNeed::text_and_number) continue;
    const u64 checkpoint = ceil_div(window.begin, LineCounts::spacing);
    piece.newlines = part.record.newlines_before(checkpoint) -
                     count_newlines(piece.text.substr(0, checkpoint * LineCounts::spacing - window.begin));
  }
  return pieces_;
}

}  // namespace psidx::detail
