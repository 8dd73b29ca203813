#include "build/parts/segments.hpp"

#include <numeric>

#include "base/parallel.hpp"

namespace psidx::detail {
namespace {

constexpr u64 most_lanes = 256;

constexpr u64 lane_window = 1024;
/// Windows a power of two apart would all compete for a few lines of the cache.
constexpr u64 lane_stride = lane_window + cache_line / sizeof(Label);

u64 segment_length(u64 positions) {
  constexpr u64 groups_per_thread = 4;
  // A segment takes its first steps twice, so it should be long. But one on which a long repeat changes may
  // have to go by itself, so it should not be very long.
  constexpr u64 shortest_segment = 512;
  constexpr u64 longest_segment = 8192;
  return std::clamp(positions / (usable_threads() * groups_per_thread * most_lanes),
                    std::min(shortest_segment, positions / most_lanes + 1), longest_segment);
}

}  // namespace

std::span<Symbol> Lanes::begin_step() {
  while (size() > 0 && segment(size() - 1).length == steps_) symbols_.pop_back();
  ++steps_;
  return symbols_;
}

WalkingLanes::WalkingLanes(Lanes lanes, const PartialCsa& part, std::span<const u64> ends)
    : Lanes(std::move(lanes)), part_(&part), ends_(ends), rows_(size()), terminators_(size(), unknown) {
  for (u64 lane = 0; lane < size(); ++lane) rows_[lane] = segment(lane).row;
}

bool WalkingLanes::step() {
  const std::span symbols = begin_step();
  part_->psi.invert({rows_.data(), size()}, symbols);
  for (u64 lane = 0; lane < symbols.size(); ++lane) {
    if (symbols[lane] == terminator) [[unlikely]]
      rows_[lane] = row_of_next_terminator(lane);
  }
  return !symbols.empty();
}

/// A part's terminators have its first rows, in text order.
Row WalkingLanes::row_of_next_terminator(u64 lane) {
  Row& row = terminators_[lane];
  if (row == unknown)
    row = terminators_before(ends_, segment(lane).position) - terminators_before(ends_, part_->text.begin);
  return --row;
}

ReadingLanes::ReadingLanes(Lanes lanes, const TextSpool& text, const WholeText& whole)
    : Lanes(std::move(lanes)), text_(&text), whole_(&whole), windows_(size() * lane_stride) {}

bool ReadingLanes::step() {
  const u64 taken = steps();
  const std::span symbols = begin_step();
  for (u64 lane = 0; taken % lane_window == 0 && lane < size(); ++lane) {
    const u64 count = std::min(lane_window, segment(lane).length - taken);
    whole_->read_symbols(*text_, segment(lane).position - taken - count,
                         {&windows_[lane * lane_stride + lane_window - count], count});
  }
  const Label* const column = &windows_[lane_window - 1 - taken % lane_window];
  for (u64 lane = 0; lane < symbols.size(); ++lane) symbols[lane] = column[lane * lane_stride];
  return !symbols.empty();
}

std::vector<Segment> segments_to_walk(const PartialCsa& part) {
  const u64 samples_per_segment = std::bit_floor(ceil_div(segment_length(part.text.size()), part.spacing));
  const u64 last = part.text.end - 1;
  std::vector<Segment> segments{{last, part.last_row()}};
  part.samples.for_each(part.rows(), [&](Row row, u64 sample) {
    if ((sample & (samples_per_segment - 1)) != 0) return;
    const u64 position = sample * part.spacing;
    if (part.text.begin < position && position < last) segments.push_back({position, row});
  });
  std::ranges::sort(segments, {}, &Segment::position);
  u64 previous = part.text.begin;
  for (Segment& segment : segments)
    segment.length = segment.position - std::exchange(previous, segment.position);
  return segments;
}

std::vector<Segment> segments_to_read(Range text) {
  const u64 length = segment_length(text.size());
  std::vector<Segment> segments;
  u64 position = text.begin;
  do {
    const u64 steps = std::min(length, text.end - 1 - position);
    segments.push_back({.position = position += steps, .length = steps});
  } while (position < text.end - 1);
  return segments;
}

void for_each_lane_group(std::span<const Segment> segments, const std::function<void(Lanes)>& go) {
  const u64 width = std::clamp<u64>(segments.size() / (u64{2} * usable_threads()), 1, most_lanes);
  std::vector<u32> order(segments.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](u32 index) { return segments[index].length; });
  for_each_task(ceil_div(segments.size(), width), 0, [&](u64 group) {
    const auto rest = std::span(order).subspan(group * width);
    go(Lanes(segments, rest.first(std::min<u64>(width, rest.size()))));
  });
}

}  // namespace psidx::detail
