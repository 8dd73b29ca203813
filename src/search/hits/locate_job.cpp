#include "search/hits/locate_job.hpp"

#include "search/pattern/text_encoding.hpp"

namespace psidx::detail {
namespace {

HitContexts::Unit unit_of_context(const Collection& collection, const SearchOptions& options) {
  if (collection.content() != Content::text) return HitContexts::Unit::byte;
  if (options.chars) return HitContexts::Unit::character;
  return holds_wide_characters(collection) ? HitContexts::Unit::byte_of_utf8 : HitContexts::Unit::byte;
}

}  // namespace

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

void LocateJob::run(const Collection& collection, const SearchOptions& options, const CircleSet& circles) {
  const std::optional<Flanks>& context = options.context;
  hits_.resize(hit_count_);
  contexts_.resize(context ? hit_count_ : 0);
  texts_.clear();
  const auto member_of = [](const Placed& placed) { return placed.group.member; };
  if (collection.members().size() > 1) std::ranges::sort(groups_, {}, member_of);
  for (std::span<const Placed> rest = groups_; !rest.empty();) {
    const std::span<const Placed> groups = std::ranges::equal_range(rest, member_of(rest[0]), {}, member_of);
    const Collection::Member& member = collection.members()[member_of(rest[0])];
    rows_.clear();
    if (!groups[0].group.matches.empty())
      locate(member.shard.csa, groups, context.has_value(), options.order);
    if (context) reader_.begin(*context, unit_of_context(collection, options));
    make_hits(member, groups, circles, context.has_value());
    if (context) read_contexts(member.shard, groups);
    rest = rest.subspan(groups.size());
  }
}

void LocateJob::locate(const Csa& csa, std::span<const Placed> groups, bool keep_rows, HitOrder order) {
  ranges_.clear();
  u64 row_count = 0;
  u64 total = 0;
  for (const Placed& placed : groups) {
    for (const Match& match : placed.group.matches) {
      if (!match.is_located) row_count += ranges_.emplace_back(match.rows).size();
    }
    total += placed.group.hit_count;
  }
  positions_.resize(row_count);
  csa.locate(ranges_, positions_);

  keys_.resize(total);
  shapes_.resize(total);
  rows_.resize(keep_rows ? total : 0);
  const u64* position = positions_.data();
  u64 slot = 0;
  for (const Placed& placed : groups) {
    for (const Match& match : placed.group.matches) {
      for (Row row = match.rows.begin; row < match.rows.end; ++row, ++slot) {
        keys_[slot] = HitKey::make(match.is_located ? row : *position++, match.reverse, slot);
        shapes_[slot] = match.shape();
        if (keep_rows) rows_[slot] = row;
      }
    }
    if (order == HitOrder::position) sorter_.sort(std::span(keys_).first(slot).last(placed.group.hit_count));
  }
}

void LocateJob::make_hits(const Collection::Member& member, std::span<const Placed> groups,
                          const CircleSet& circles, bool has_context) {
  const Csa& csa = member.shard.csa;
  const std::string_view strands = member.shard.content == Content::dna ? "+-" : "..";
  u64 number = 0;
  Range record;
  bool is_circle = false;
  bool has_gone_to_next = false;
  const u64* key = keys_.data();
  for (const auto& [group, first_hit] : groups) {
    for (u64 i = 0; i < group.hit_count; ++i, ++key) {
      u64 position = HitKey::position(*key);
      if (position - record.begin >= record.size()) {
        // In near copies, hits go from each record to the next, which spares a search.
        if (has_gone_to_next) record = csa.string(number + 1);
        if (has_gone_to_next && position - record.begin < record.size()) {
          ++number;
        } else {
          const u64 previous = std::exchange(number, csa.string_at(position));
          has_gone_to_next = number == previous + 1;
          record = csa.string(number);
        }
        is_circle = !circles.empty() && !record.empty() && circles.contains(member.shard, number);
        position = std::clamp(position, record.begin, record.end);  // Only a damaged file needs it.
      }
      const Shape shape = shapes_[HitKey::slot(*key)];
      const Range match{position,
                        is_circle ? position + shape.length : std::min(position + shape.length, record.end)};
      hits_[first_hit + i] = {.pattern = group.pattern,
                              .record = member.first_record + number,
                              .start = match.begin - record.begin,
                              .end = match.end - record.begin,
                              .mismatches = shape.mismatches,
                              .strand = strands[shape.reverse ? 1 : 0],
                              .bulge = shape.bulge};
      if (!has_context) continue;
      const bool has_row = !rows_.empty() && !shape.is_located;
      reader_.add(record, is_circle, match, shape.reverse,
                  has_row ? std::optional(rows_[HitKey::slot(*key)]) : std::nullopt, group.exact_pattern);
    }
  }
}

void LocateJob::read_contexts(const Shard& shard, std::span<const Placed> groups) {
  std::span<const ContextView> read = reader_.read(shard, texts_.emplace_back());
  for (const auto& [group, first_hit] : groups) {
    std::ranges::copy(read.first(group.hit_count), contexts_.data() + first_hit);
    read = read.subspan(group.hit_count);
  }
}

}  // namespace psidx::detail
