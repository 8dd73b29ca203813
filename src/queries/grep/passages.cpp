#include "queries/grep/passages.hpp"

#include <ranges>

#include "base/parallel.hpp"
#include "search/hits/hit_key.hpp"

namespace psidx::detail {
namespace {

constexpr u64 checkpoint_spacing = LineCounts::spacing;

/// The least distance from 1 to `most` that passes a monotone test, or `most` + 1. It is usually 1.
template <class Test>
u64 first_to_pass(u64 most, Test passes) {
  if (most == 0 || passes(1)) return 1;
  const auto distances = std::views::iota(u64{1}, most + 1);
  const auto found = std::ranges::partition_point(distances, [&](u64 distance) { return !passes(distance); });
  return found == distances.end() ? most + 1 : *found;
}

/// The last checkpoint from which more than `lines` newlines lead up to `offset`, or the record's start.
u64 reach_back(const PlacedRecord& record, u64 offset, u64 lines) {
  const u64 near = offset / checkpoint_spacing;
  const u64 here = record.newlines_before(near);
  const u64 distance =
      first_to_pass(near, [&](u64 back) { return here - record.newlines_before(near - back) > lines; });
  return (near - std::min(distance, near)) * checkpoint_spacing;
}

/// The first checkpoint up to which more than `lines` newlines follow `offset`, or the record's end.
u64 reach_on(const PlacedRecord& record, u64 offset, u64 lines) {
  const u64 near = offset / checkpoint_spacing + 1;
  const u64 last = record.positions.size() / checkpoint_spacing;
  if (near >= last) return record.positions.size();
  const u64 here = record.newlines_before(near);
  const u64 distance =
      first_to_pass(last - near, [&](u64 on) { return record.newlines_before(near + on) - here > lines; });
  return std::min((near + distance) * checkpoint_spacing, record.positions.size());
}

/// Where the literals start, in order.
std::vector<u64> locate_literals(const Csa& csa, const Literals& literals, unsigned threads) {
  constexpr u64 rows_per_task = 4096;
  std::vector<std::vector<RowRange>> tasks;
  u64 total = 0;
  for (VariantRows found : find_variants(csa, literals.any_of)) {
    while (!found.rows.empty()) {
      if (total % rows_per_task == 0) tasks.emplace_back();
      const u64 size = std::min(found.rows.size(), rows_per_task - total % rows_per_task);
      tasks.back().push_back({found.rows.begin, found.rows.begin + size});
      found.rows.begin += size;
      total += size;
    }
  }
  std::vector<u64> positions(total);
  for_each_task(tasks.size(), threads, [&](u64 task) {
    const u64 first = task * rows_per_task;
    csa.locate(tasks[task], std::span(positions).subspan(first, std::min(rows_per_task, total - first)));
  });
  KeySorter().sort(positions);
  return positions;
}

/// Costs in nanoseconds, roughly, on a current processor. They guide a choice, and no answer depends on them.
struct GrepCosts {
  static constexpr double step = 50;
  /// A record's name, and a glob's test of it.
  static constexpr double name = 400;

  double hit = 0;
  double byte = 0;

  GrepCosts(const Shard& shard, LineNeed need) {
    constexpr double copied_byte = 0.7;
    constexpr double copied_passage = 900;
    // Hits tend to lie close together, and share what is read round them.
    constexpr double steps_for_line = 70;
    const double line = shard.has_copy() ? copied_passage : steps_for_line * step;
    hit = static_cast<double>(shard.csa.samples().spacing()) / 2 * step +
          (need == LineNeed::nothing ? 0 : line);
    byte = shard.has_copy() ? copied_byte : step;
  }
};

}  // namespace

PlacedRecord::PlacedRecord(const Collection& collection, u64 record) : number(record) {
  const Collection::Place place = collection.place_of(record);
  shard = &collection.members()[place.member].shard;
  positions = shard->csa.string(place.record);
  is_line = shard->line_records.contains(place.record);
}

PassageFinder::PassageFinder(const Collection& collection, const Literals& literals,
                             const GrepOptions& options, LineNeed need, FileChoice& files)
    : collection_(collection),
      literals_(literals),
      options_(options),
      files_(files),
      reads_all_(is_cheaper_to_read_all(need)) {
  if (reads_all_) whole_records_ = collection.searched_records();
  // A hit with its line is about four walks, and to read all is more than any number of them.
  collection.expect_work(reads_all_ ? max_size : 4 * literals.hits);
}

bool PassageFinder::is_cheaper_to_read_all(LineNeed need) const {
  if (literals_.any_of.empty()) return true;
  double to_locate = 0;
  double to_read = 0;
  for (const Collection::Member& member : collection_.searched_members()) {
    const GrepCosts costs(member.shard, need);
    to_locate = std::max(to_locate, static_cast<double>(literals_.hits) * costs.hit);
    to_read += static_cast<double>(member.shard.csa.size()) * costs.byte;
  }
  if (to_locate > to_read) return true;
  // Globs may leave little to read, but finding that out has a cost too.
  const Range records = collection_.searched_records();
  if (files_.admits_all() || to_locate < 2 * GrepCosts::name * static_cast<double>(records.size()))
    return false;
  to_read = 0;
  for (u64 number = records.begin; number < records.end && to_read < to_locate; ++number) {
    if (!files_.wants(number)) continue;
    const PlacedRecord record(collection_, number);
    to_read += static_cast<double>(record.positions.size()) * GrepCosts(*record.shard, need).byte;
  }
  return to_read < to_locate;
}

bool PassageFinder::next(Passage& passage) {
  passage.hits.clear();
  while (!next_whole_record(passage)) {
    if (reads_all_ || !has_hits()) return false;
    const Collection::Member& member = collection_.searched_members()[shards_located_ - 1];
    if (record_.shard != &member.shard || hits_.front() >= record_.positions.end) {
      record_ = {collection_, member.first_record + member.shard.csa.string_at(hits_.front())};
    }
    const u64 number = record_.number;
    if (!files_.wants(number)) {
      skip_hits_of_record();
    } else if (record_.is_line) {
      // Its context lies in the records beside it.
      const u64 first = std::max(number - std::min(number, options_.before), whole_records_.end);
      const u64 end = number + 1 + std::min(collection_.record_count() - 1 - number, options_.after);
      whole_records_ = {first, std::max(first, end)};
      skip_hits_of_record();
    } else {
      whole_records_ = {number + 1, number + 1};
      take_hits(passage);
      return true;
    }
  }
  return true;
}

bool PassageFinder::next_whole_record(Passage& passage) {
  while (!whole_records_.empty()) {
    const PlacedRecord record(collection_, whole_records_.begin++);
    if (!reads_all_ && !record.is_line) {
      // A whole file is no line's context, and its own hits come before any line after it.
      if (record.number > record_.number) whole_records_ = {record.number, record.number};
    } else if (files_.wants(record.number)) {
      passage.record = record;
      passage.offsets = {0, record.positions.size()};
      return true;
    }
  }
  return false;
}

bool PassageFinder::has_hits() {
  while (hits_.empty() && literals_.hits > 0 && shards_located_ < collection_.searched_members().size()) {
    positions_ = locate_literals(collection_.searched_members()[shards_located_++].shard.csa, literals_,
                                 options_.threads);
    hits_ = positions_;
  }
  return !hits_.empty();
}

void PassageFinder::skip_hits_of_record() {
  do {
    hits_ = hits_.subspan(1);
  } while (!hits_.empty() && hits_.front() < record_.positions.end);
}

void PassageFinder::take_hits(Passage& passage) {
  const Range positions = record_.positions;
  // Only in a damaged file does a hit lie outside its record.
  const auto next_offset = [&] {
    return std::clamp(hits_.front(), positions.begin, positions.end) - positions.begin;
  };
  passage.record = record_;
  Range& offsets = passage.offsets;
  offsets.begin = offsets.end = reach_back(record_, next_offset(), options_.before);
  for (;;) {
    const u64 last = next_offset();
    if (last - offsets.begin <= Passage::longest_with_hits) passage.hits.push_back(last);
    hits_ = hits_.subspan(1);
    const bool has_more = !hits_.empty() && hits_.front() < positions.end;
    // So close a hit is sure to join, and only the last one decides the end.
    if (has_more && next_offset() / checkpoint_spacing <= last / checkpoint_spacing + 3) continue;
    offsets.end = std::max(offsets.end, reach_on(record_, last, options_.after));
    if (!has_more || reach_back(record_, next_offset(), options_.before) > offsets.end) break;
  }
  if (offsets.size() > Passage::longest_with_hits) passage.hits.clear();
}

}  // namespace psidx::detail
