#include "search/context/hit_contexts.hpp"

#include "base/unicode.hpp"
#include "search/pattern/circles.hpp"

namespace psidx::detail {
namespace {

/// The character that the boundary `offset` cuts, or an empty range there.
Range character_cut_at(std::string_view text, u64 offset) {
  for (u64 back = 1; back < max_character_size && back <= offset; ++back) {
    const u64 size = first_character(text.substr(offset - back)).size;
    if (size > back) return {offset - back, offset - back + size};
  }
  return {offset, offset};
}

ContextView split_at(std::string_view text, Range whole, Range match) {
  return {text.substr(whole.begin, match.begin - whole.begin), text.substr(match.begin, match.size()),
          text.substr(match.end, whole.end - match.end)};
}

/// Keeps the whole characters among so many bytes on each side.
ContextView in_bytes_of_utf8(std::string_view text, Range match, Flanks flanks) {
  const u64 begin = character_cut_at(text, match.begin - std::min(flanks.before, match.begin)).end;
  const u64 end = character_cut_at(text, match.end + std::min(flanks.after, text.size() - match.end)).begin;
  return split_at(text, {std::min(begin, match.begin), std::max(end, match.end)}, match);
}

/// Widens a match to whole characters, and keeps so many characters on each side.
ContextView in_characters(std::string_view text, Range match, Flanks flanks) {
  match = {character_cut_at(text, match.begin).begin, character_cut_at(text, match.end).end};
  Range whole = match;
  for (u64 i = 0; i < flanks.before && whole.begin > 0; ++i)
    whole.begin -= last_character(text.substr(0, whole.begin)).size;
  for (u64 i = 0; i < flanks.after && whole.end < text.size(); ++i)
    whole.end += first_character(text.substr(whole.end)).size;
  return split_at(text, whole, match);
}

}  // namespace

void HitContexts::begin(Flanks flanks, Unit unit) {
  const auto to_read = [unit](u64 flank) {
    if (unit == Unit::character) return (std::min(flank, max_size) + 1) * max_character_size;
    return unit == Unit::byte || flank == 0 ? flank : std::min(flank, max_size) + max_character_size - 1;
  };
  flanks_ = flanks;
  unit_ = unit;
  bytes_ = {to_read(flanks.before), to_read(flanks.after)};
  windows_.clear();
  sizes_.clear();
}

void HitContexts::add(Range record, bool is_circle, Range match, bool reverse, std::optional<Row> row,
                      std::string_view exact_pattern) {
  if (is_circle && !record.empty()) {
    const Sizes sizes{std::min(bytes_.before, record.size()), match.size(),
                      std::min(bytes_.after, record.size())};
    const auto offset =
        static_cast<std::int64_t>(match.begin - record.begin - (reverse ? sizes.right : sizes.left));
    std::vector<Range> pieces;
    go_round(record, offset, sizes.left + sizes.match + sizes.right, pieces);
    if (reverse) std::ranges::reverse(pieces);
    for (const Range piece : pieces) windows_.emplace_back(record, piece, reverse, Flanks{});
    sizes_.push_back(sizes);
    return;
  }
  Window& window = windows_.emplace_back(record, match, reverse, bytes_);
  window.row = row;
  window.exact_pattern = exact_pattern;
  const u64 below = match.begin - window.whole.begin;
  const u64 above = window.whole.end - match.end;
  sizes_.push_back({reverse ? above : below, match.size(), reverse ? below : above});
}

std::span<const ContextView> HitContexts::read(const Shard& shard, std::vector<char>& text) {
  u64 total = 0;
  for (const Window& window : windows_) total += window.whole.size();
  text.resize(total);
  read_windows(shard, windows_, text);
  contexts_.clear();
  const char* next = text.data();
  for (const auto& [left, match, right] : sizes_) {
    const std::string_view all(next, left + match + right);
    next += all.size();
    const Range hit{left, left + match};
    if (unit_ == Unit::byte) {
      contexts_.push_back(split_at(all, {0, all.size()}, hit));
    } else {
      contexts_.push_back((unit_ == Unit::character ? in_characters : in_bytes_of_utf8)(all, hit, flanks_));
    }
  }
  return contexts_;
}

}  // namespace psidx::detail
