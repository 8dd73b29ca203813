#include "queries/grep/passages.hpp"

#include <limits>
#include <ranges>

#include "base/parallel.hpp"
#include "index/shard/unpacker.hpp"
#include "psidx/resources.hpp"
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

std::vector<RowRange> rows_of_literals(const Csa& csa, const Literals& literals) {
  std::vector<RowRange> rows;
  for (const VariantRows& found : find_variants(csa, literals.any_of)) rows.push_back(found.rows);
  return rows;
}

std::vector<u64> locate_in_order(const Csa& csa, std::span<const RowRange> ranges, unsigned threads) {
  constexpr u64 rows_per_task = 4096;
  std::vector<std::vector<RowRange>> tasks;
  u64 total = 0;
  for (RowRange rows : ranges) {
    while (!rows.empty()) {
      if (total % rows_per_task == 0) tasks.emplace_back();
      const u64 size = std::min(rows.size(), rows_per_task - total % rows_per_task);
      tasks.back().push_back({rows.begin, rows.begin + size});
      rows.begin += size;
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
  /// RE2's part in a scan.
  static constexpr double matched_byte = 1;
  /// Work that costs less is not worth the trial of another way.
  static constexpr double little = 2e6;
  /// Hits tend to lie close together, and share what is read round them.
  static constexpr u64 steps_for_line = 70;

  double hit = 0;
  double byte = 0;

  GrepCosts(const Shard& shard, LineNeed need) {
    constexpr double copied_byte = 0.7;
    constexpr double copied_passage = 900;
    const double line = shard.has_copy() ? copied_passage : steps_for_line * step;
    hit = static_cast<double>(shard.csa.samples().effective_spacing()) / 2 * step +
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

PassageFinder::PassageFinder(const Collection& collection, const LinePattern& pattern,
                             const GrepOptions& options, LineNeed need, FileChoice& files)
    : collection_(collection), literals_(pattern.literals), options_(options), files_(files) {
  choose_route(pattern, need);
  if (reads_all_) whole_records_ = collection.searched_records();
  // A hit with its line is about four walks, and to read all is more than any number of them.
  collection.expect_work(reads_all_ ? max_size : 4 * hit_count_);
}

void PassageFinder::choose_route(const LinePattern& pattern, LineNeed need) {
  double hit = 0;
  for (const Collection::Member& member : collection_.searched_members())
    hit = std::max(hit, GrepCosts(member.shard, need).hit);
  hit_count_ = literals_.hits;
  const double to_locate = literals_.any_of.empty() ? std::numeric_limits<double>::infinity()
                                                    : static_cast<double>(hit_count_) * hit;
  const double to_read = cost_to_read(to_locate, need);
  reads_all_ = to_read < to_locate;

  // Counted literals are a sure thing, which an estimate must beat by far.
  const double budget = std::min(to_locate / 2, to_read);
  const auto is_class = [](const Lexeme& lexeme) { return lexeme.kind == Lexeme::Kind::character_class; };
  if (budget < GrepCosts::little || pattern.invert || literals_.are_matches ||
      std::ranges::none_of(pattern.expression.lexemes, is_class)) {
    return;
  }
  expression_rows_ = search_expression(collection_, pattern.expression,
                                       {budget / GrepCosts::step, hit / GrepCosts::step}, options_.threads);
  if (!expression_rows_) return;
  reads_all_ = false;
  hit_count_ = 0;
  for (const std::vector<RowRange>& of_shard : *expression_rows_) {
    for (const RowRange rows : of_shard) hit_count_ += rows.size();
  }
}

double PassageFinder::cost_to_read(double to_locate, LineNeed need) {
  const u64 memory = to_locate < GrepCosts::little ? 0 : available_resources().memory;
  const double matching = literals_.are_matches ? 0 : GrepCosts::matched_byte;
  double of_all = 0;
  for (const Collection::Member& member : collection_.searched_members()) {
    const Shard& shard = member.shard;
    const u64 steps =
        shard.has_copy() ? shard.csa.size() : PsiUnpacker::cost_of(shard, shard.csa.size(), memory);
    of_all += static_cast<double>(steps) * GrepCosts(shard, need).byte +
              static_cast<double>(shard.csa.size()) * matching;
  }
  // Globs may leave little to read, but finding that out has a cost too.
  const Range records = collection_.searched_records();
  const double ceiling = std::min(to_locate, of_all);
  if (files_.admits_all() || ceiling < 2 * GrepCosts::name * static_cast<double>(records.size()))
    return of_all;
  double of_wanted = 0;
  for (u64 number = records.begin; number < records.end && of_wanted < ceiling; ++number) {
    if (!files_.wants(number)) continue;
    const PlacedRecord record(collection_, number);
    of_wanted +=
        static_cast<double>(record.positions.size()) * (GrepCosts(*record.shard, need).byte + matching);
  }
  return of_wanted < ceiling ? of_wanted : of_all;
}

u64 PassageFinder::symbols_to_read(u64 member) const {
  const u64 all = collection_.members()[member].shard.symbol_count();
  if (reads_all_) return all;
  // A line's context may lie in a shard that has not been located.
  const u64 place = member - collection_.searched_places().begin;
  if (place >= hit_counts_.size()) return 0;
  const u64 lines = 1 + std::min(options_.before, all) + std::min(options_.after, all);
  return std::min(hit_counts_[place] * GrepCosts::steps_for_line, all / lines) * lines;
}

bool PassageFinder::next(Passage& passage) {
  passage.hits.clear();
  while (!next_whole_record(passage)) {
    if (reads_all_ || !has_hits()) return false;
    const Collection::Member& member = collection_.searched_members()[hit_counts_.size() - 1];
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
  while (hits_.empty() && hit_count_ > 0 && hit_counts_.size() < collection_.searched_members().size()) {
    const u64 place = hit_counts_.size();
    const Csa& csa = collection_.searched_members()[place].shard.csa;
    positions_ = locate_in_order(
        csa, expression_rows_ ? std::move((*expression_rows_)[place]) : rows_of_literals(csa, literals_),
        options_.threads);
    hit_counts_.push_back(positions_.size());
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
