#include "query/locate_job.hpp"

namespace psidx::detail {

u64 LocateJob::capacity(u64 pattern_size, const std::optional<Flanks>& context) {
  constexpr u64 most_hits = u64{1} << 13;
  constexpr u64 most_bytes = u64{1} << 20;
  static_assert(most_hits <= u64{1} << HitKey::slot_bits);
  if (!context) return most_hits;
  const u64 bytes =
      pattern_size + std::min(context->before, most_bytes) + std::min(context->after, most_bytes);
  return std::clamp<u64>(most_bytes / bytes, 1, most_hits);
}

void LocateJob::clear() {
  groups_.clear();
  keys_.clear();
  shapes_.clear();
  hit_count_ = 0;
}

void LocateJob::add(const HitGroup& group) {
  groups_.push_back({group, hit_count_});
  hit_count_ += group.hit_count;
}

void LocateJob::take(HitGroup group, HitSet& hits) {
  hits.take(group.hit_count, keys_, shapes_);
  group.hit_count = keys_.size();
  add(group);
}

void LocateJob::run(const Collection& collection, const std::optional<Flanks>& context) {
  hits_.resize(hit_count_);
  contexts_.resize(context ? hit_count_ : 0);
  texts_.clear();
  const auto member_of = [](const Placed& placed) { return placed.group.member; };
  if (collection.members().size() > 1) std::ranges::sort(groups_, {}, member_of);
  for (std::span<const Placed> rest = groups_; !rest.empty();) {
    const std::span<const Placed> groups = std::ranges::equal_range(rest, member_of(rest[0]), {}, member_of);
    const Collection::Member& member = collection.members()[member_of(rest[0])];
    rows_.clear();
    if (!groups[0].group.matches.empty()) locate(member.shard.csa, groups, context.has_value());
    make_hits(member, groups, context);
    if (context) read_contexts(member.shard, groups);
    rest = rest.subspan(groups.size());
  }
}

void LocateJob::locate(const Csa& csa, std::span<const Placed> groups, bool keep_rows) {
  ranges_.clear();
  u64 total = 0;
  for (const Placed& placed : groups) {
    for (const Match& match : placed.group.matches) ranges_.push_back(match.rows);
    total += placed.group.hit_count;
  }
  keys_.resize(total);
  shapes_.resize(total);
  csa.locate(ranges_, keys_);

  u64 slot = 0;
  for (const Placed& placed : groups) {
    for (const Match& match : placed.group.matches) {
      for (const u64 end = slot + match.rows.size(); slot < end; ++slot) {
        keys_[slot] = HitKey::make(keys_[slot], match.reverse, slot);
        shapes_[slot] = match.shape();
      }
    }
    sorter_.sort(std::span(keys_).first(slot).last(placed.group.hit_count));
  }
  if (!keep_rows) return;
  for (const RowRange range : ranges_) {
    for (Row row = range.begin; row < range.end; ++row) rows_.push_back(row);
  }
}

void LocateJob::make_hits(const Collection::Member& member, std::span<const Placed> groups,
                          const std::optional<Flanks>& context) {
  const Csa& csa = member.shard.csa;
  const std::string_view strands = member.shard.content == Content::dna ? "+-" : "..";
  windows_.clear();
  u64 number = 0;
  Range record;
  const u64* key = keys_.data();
  for (const auto& [group, first_hit] : groups) {
    for (u64 i = 0; i < group.hit_count; ++i, ++key) {
      u64 position = HitKey::position(*key);
      if (position - record.begin >= record.size()) {
        number = csa.string_at(position);
        record = csa.string(number);
        position = std::clamp(position, record.begin, record.end);  // Only a damaged file needs it.
      }
      const Shape shape = shapes_[HitKey::slot(*key)];
      const Range match{position, std::min(position + shape.length, record.end)};
      hits_[first_hit + i] = {.pattern = group.pattern,
                              .record = member.first_record + number,
                              .start = match.begin - record.begin,
                              .end = match.end - record.begin,
                              .mismatches = shape.mismatches,
                              .strand = strands[shape.reverse ? 1 : 0]};
      if (!context) continue;
      Window& window = windows_.emplace_back(record, match, shape.reverse, *context);
      if (!rows_.empty()) window.row = rows_[HitKey::slot(*key)];
    }
  }
}

void LocateJob::read_contexts(const Shard& shard, std::span<const Placed> groups) {
  u64 total = 0;
  for (const Window& window : windows_) total += window.whole.size();
  std::vector<char>& text = texts_.emplace_back(total);
  read_windows(shard, windows_, text);
  const char* bytes = text.data();
  const Window* window = windows_.data();
  for (const auto& [group, first_hit] : groups) {
    for (u64 i = 0; i < group.hit_count; ++i, ++window) {
      contexts_[first_hit + i] = window->split(bytes);
      bytes += window->whole.size();
    }
  }
}

}  // namespace psidx::detail
