#include "index/sources/source_table_builder.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/format_message.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// How many of `records` lie in the ranges, which ascend.
u64 count_kept(std::span<const Range> kept, Range records) {
  u64 count = 0;
  for (auto range = std::ranges::upper_bound(kept, records.begin, {}, &Range::end);
       range != kept.end() && range->begin < records.end; ++range)
    count += std::min(range->end, records.end) - std::max(range->begin, records.begin);
  return count;
}

std::vector<std::string> inclusions_of(std::string_view packed) {
  const auto recipe = Recipe::unpack(packed);
  std::vector<std::string> globs = recipe ? recipe->options().paths.globs() : std::vector<std::string>();
  std::erase_if(globs, [](const std::string& glob) { return glob.starts_with('!'); });
  return globs;
}

/// The same entries, with each unknown one of text cut into the paths that its records are named by.
std::vector<SourceEntry> with_inferred_paths(std::vector<SourceEntry> entries, const Names& names,
                                             const IntervalMask& lines, bool is_text) {
  if (!is_text || std::ranges::count(entries, SourceKind::unknown, &SourceEntry::kind) == 0) return entries;
  std::vector<SourceEntry> cut;
  Names::Reader reader(names);
  u64 record = 0;
  for (SourceEntry& entry : entries) {
    const u64 end = std::min(record + entry.records, names.size());
    for (; entry.kind == SourceKind::unknown && record < end; ++record) {
      const std::string_view name = reader.given_name(record);
      const std::string_view path = lines.contains(record) ? file_of_row(name) : name;
      if (cut.empty() || cut.back().kind != SourceKind::unknown || cut.back().path != path)
        cut.push_back({.path = std::string(path), .rank = entry.rank});
      ++cut.back().records;
    }
    record = end;
    if (entry.kind != SourceKind::unknown) cut.push_back(std::move(entry));
  }
  return cut;
}

/// The names that the records would have, if their sources were read in `order`.
Names settled_in_order(const Names& names, std::span<const SourceEntry> entries, std::span<const u64> order) {
  std::vector<u64> starts{0};
  for (const SourceEntry& entry : entries)
    starts.push_back(std::min(starts.back() + entry.records, names.size()));
  std::vector<u64> fresh_starts(entries.size());
  Names::Builder in_order;
  Names::Reader own(names);
  for (const u64 source : order) {
    fresh_starts[source] = in_order.size();
    for (u64 record = starts[source]; record < starts[source + 1]; ++record)
      in_order.add(own.given_name(record));
  }
  const Names fresh = std::move(in_order).finish();
  Names::Reader reader(fresh);
  Names::Builder settled;
  for (u64 source = 0; source < entries.size(); ++source) {
    for (u64 i = 0; i < starts[source + 1] - starts[source]; ++i) {
      const u64 given_size = reader.given_name(fresh_starts[source] + i).size();
      const std::string_view name = reader.name(fresh_starts[source] + i);
      settled.add_settled(name, name.size() != given_size);
    }
  }
  return std::move(settled).finish();
}

void rank_in_place(std::span<SourceEntry> entries) {
  for (u64 i = 0; i < entries.size(); ++i) entries[i].rank = i;
}

}  // namespace

void fail_at_shared_name(std::string_view name, std::string_view first, std::string_view second) {
  throw InputError(message("{} and {} would both be the source '{}'; {}", first, second, name,
                           first == second ? "an index holds a file once, so remove it from one of the two"
                                           : "rename one of them, or give a link to it under another name"));
}

void SourceTableBuilder::add_table(const std::optional<SourceTable>& table, const Names& names,
                                   std::span<const Range> kept) {
  if (!table) {
    if (const u64 count = count_kept(kept, {0, names.size()}); count > 0)
      add_entry({.records = count, .rank = next_rank_++});
    return;
  }
  SourceTable::Reader reader(*table, names);
  for (StoredInput& input : reader.inputs()) add_input(std::move(input));
  for (u64 source = 0; source < table->size(); ++source) {
    SourceEntry entry = reader.entry(source);
    const u64 first = table->first_record(source);
    const u64 count = count_kept(kept, {first, first + entry.records});
    if (count == 0 && (entry.records > 0 || revision_.dropped.contains(entry.path))) {
      if (!revision_.keeps_folders || entry.input_size == entry.path.size())
        uses_[entry.input()].has_lost_source = true;
      continue;
    }
    if (count < entry.records) entry.digest.reset();
    entry.records = count;
    entry.rank += next_rank_;
    if (entry.kind == SourceKind::unknown) entry.path.clear();
    add_entry(std::move(entry));
  }
  next_rank_ += table->size();
}

void SourceTableBuilder::add_entry(SourceEntry entry) {
  if (!entries_.empty() && entry.continues(entries_.back())) return entries_.back().join(entry);
  if (entry.kind == SourceKind::file) {
    const auto [holder, is_new] = files_by_name_.emplace(entry.name(), entries_.size());
    // The slices of one file may be merged in any order.
    if (const SourceEntry* other = is_new ? nullptr : &entries_[holder->second];
        other != nullptr && (other->path != entry.path || other->skipped == entry.skipped))
      fail_at_shared_name(holder->first, other->path, entry.path);
    uses_[entry.input()].has_source = true;
  }
  bytes_ += 2 * (sizeof entry + entry.path.size()) + entry.recipe.size();
  entries_.push_back(std::move(entry));
}

void SourceTableBuilder::add_input(StoredInput input) {
  InputUse& use = uses_[input.path];
  if (use.is_spent() && revision_.ranks.empty()) {
    for (const u64 place : use.places) inputs_[place].path.clear();
    use = {};
  }
  for (const u64 place : use.places) {
    std::string& recipe = inputs_[place].recipe;
    if (recipe != input.recipe && inclusions_of(recipe) != inclusions_of(input.recipe)) continue;
    recipe = std::move(input.recipe);
    return;
  }
  use.places.push_back(inputs_.size());
  bytes_ += 2 * (sizeof input + sizeof use + input.path.size()) + input.recipe.size();
  inputs_.push_back(std::move(input));
}

void SourceTableBuilder::begin_reading(std::span<const std::string> inputs,
                                       const std::optional<Recipe>& recipe) {
  recipe_ = Recipe::pack(Recipe::for_one_file(recipe));
  const std::string packed = Recipe::pack(recipe);
  for (const std::string& input : inputs) {
    if (can_be_read_again(input)) add_input({input, packed});
  }
}

void SourceTableBuilder::begin_source(const InputFile& file, InputFormat format, u64 skipped) {
  SourceEntry entry = SourceEntry::of(file, format, recipe_);
  entry.skipped = skipped;
  entry.rank = next_rank_++;
  add_entry(std::move(entry));
  is_open_ = true;
}

void SourceTableBuilder::end_source(Digest digest) {
  if (std::exchange(is_open_, false)) entries_.back().digest = digest;
}

void SourceTableBuilder::add_record() {
  if (!is_open_ && (entries_.empty() || entries_.back().kind != SourceKind::unknown))
    add_entry({.rank = next_rank_++});
  ++entries_.back().records;
}

std::vector<StoredInput> SourceTableBuilder::final_inputs() {
  if (revision_.inputs) return std::move(*revision_.inputs);
  std::erase_if(inputs_,
                [&](const StoredInput& input) { return input.path.empty() || uses_[input.path].is_spent(); });
  return std::move(inputs_);
}

std::optional<SourceTable> SourceTableBuilder::finish(Names& names, const IntervalMask& lines,
                                                      bool is_text) && {
  const std::vector<StoredInput> inputs = final_inputs();
  const auto is_unknown = [](const SourceEntry& entry) { return entry.kind == SourceKind::unknown; };
  if (inputs.empty() && std::ranges::all_of(entries_, is_unknown)) return std::nullopt;
  std::vector<SourceEntry> entries = with_inferred_paths(std::move(entries_), names, lines, is_text);

  for (u64 i = 0; !revision_.ranks.empty() && i < entries.size(); ++i) {
    const auto rank = revision_.ranks.find(entries[i].path);
    entries[i].rank = rank != revision_.ranks.end() ? rank->second : max_size + entries[i].rank;
  }
  // The order is stored only where it decides a name, so that other indexes are as a build would make them.
  if (std::ranges::is_sorted(entries, {}, &SourceEntry::rank) || !names.has_repeats()) {
    rank_in_place(entries);
  } else {
    std::vector<u64> order(entries.size());
    std::iota(order.begin(), order.end(), u64{0});
    std::ranges::stable_sort(order, {}, [&](u64 source) { return entries[source].rank; });
    for (u64 rank = 0; rank < order.size(); ++rank) entries[order[rank]].rank = rank;
    if (Names settled = settled_in_order(names, entries, order); settled.size() == names.size())
      names = std::move(settled);
  }
  return SourceTable(entries, inputs, names);
}

SourceTable infer_sources(const Names& names, const IntervalMask& lines, bool is_text) {
  std::vector<SourceEntry> entries;
  if (names.size() > 0) entries.push_back({.records = names.size()});
  entries = with_inferred_paths(std::move(entries), names, lines, is_text);
  rank_in_place(entries);
  return {entries, {}, names};
}

}  // namespace psidx::detail
