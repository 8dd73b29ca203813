#include "index/sources/source_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "base/progress_polling.hpp"
#include "index/sources/source_table_builder.hpp"
#include "psidx/error.hpp"
#include "psidx/input/path_filter.hpp"

namespace psidx::detail {
namespace {

/// One of the globs that choose sources.
class SourceGlob {
 public:
  explicit SourceGlob(std::string_view glob)
      : excludes_(glob.starts_with('!')), text_(glob.substr(excludes_ ? 1 : 0)) {
    try {
      filter_.include(text_);
    } catch (const ArgumentError& fault) {
      fault_ = fault.message();  // It may yet be a source's very name.
    }
  }

  [[nodiscard]] bool excludes() const { return excludes_; }
  [[nodiscard]] bool has_matched() const { return has_matched_; }
  [[nodiscard]] const std::optional<Message>& fault() const { return fault_; }

  bool matches(std::string_view name, std::string_view path) {
    const auto fits = [&](std::string_view text) {
      return !text.empty() && (text == text_ || (!fault_ && filter_.admits(text)));
    };
    const bool is_match = fits(name) || (path != name && fits(path));
    has_matched_ = has_matched_ || is_match;
    return is_match;
  }

 private:
  bool excludes_;
  std::string_view text_;
  PathFilter filter_;
  std::optional<Message> fault_;
  bool has_matched_ = false;
};

}  // namespace

void SourceList::add_shard(const std::optional<SourceTable>& table, const Names& names,
                           const IntervalMask& lines, bool is_text) {
  are_stored_ = are_stored_ && (table || names.size() == 0);
  ShardSources shard{table ? *table : infer_sources(names, lines, is_text), names, record_count_, size_};
  if (shard.table.size() == 0) return;
  if (!shards_.empty()) {
    const ShardSources& before = shards_.back();
    const SourceEntry last =
        SourceTable::Reader(before.table, before.record_names).entry(before.table.size() - 1);
    if (SourceTable::Reader(shard.table, names).entry(0).continues(last)) --shard.first_source;
  }
  size_ = shard.end_source();
  record_count_ += names.size();
  shards_.push_back(std::move(shard));
}

std::vector<SourceList::ShardSources>::const_iterator SourceList::shard_of(u64 source) const {
  if (source >= size_)
    throw ArgumentError(fmt::format("{}: has no source number {}, only {} sources", index_, source, size_));
  return std::ranges::upper_bound(shards_, source, {}, &ShardSources::end_source);
}

std::string SourceList::name(u64 source) const {
  const auto shard = shard_of(source);
  return shard->table.names_or(shard->record_names).name(source - shard->first_source);
}

u64 SourceList::source_of(u64 record) const {
  if (record >= record_count_)
    throw ArgumentError(
        fmt::format("{}: has no record number {}, only {} records", index_, record, record_count_));
  const auto shard = std::ranges::upper_bound(shards_, record, {}, &ShardSources::first_record) - 1;
  return shard->first_source + shard->table.source_of(record - shard->first_record);
}

u64 SourceList::first_record(u64 source) const {
  if (source == size_) return record_count_;
  const auto shard = shard_of(source);
  return shard->first_record + shard->table.first_record(source - shard->first_source);
}

void SourceList::for_each(Range sources,
                          const std::function<void(u64, std::string_view, SourceEntry&)>& visit) const {
  sources.end = std::min(sources.end, size_);
  if (sources.begin >= sources.end) return;
  // A source is held back until the next begins, since the next shard may have more of it.
  SourceEntry held;
  std::string held_name;
  u64 next = sources.begin;
  for (auto shard = shard_of(next); shard != shards_.end() && shard->first_source < sources.end; ++shard) {
    SourceTable::Reader reader(shard->table, shard->record_names);
    Names::Reader names(shard->table.names_or(shard->record_names));
    const u64 end = std::min(shard->end_source(), sources.end);
    for (u64 source = std::max(shard->first_source, sources.begin); source < end; ++source) {
      SourceEntry entry = reader.entry(source - shard->first_source);
      if (source < next) {
        held.join(entry);
        continue;
      }
      poll_progress();
      if (next > sources.begin) visit(next - 1, held_name, held);
      held = std::move(entry);
      held.rank += shard->first_source;
      held_name = names.name(source - shard->first_source);
      ++next;
    }
  }
  visit(next - 1, held_name, held);
}

std::vector<SourceEntry> SourceList::entries() const {
  std::vector<SourceEntry> all;
  all.reserve(size_);
  for_each({0, size_}, [&](u64, std::string_view, SourceEntry& entry) { all.push_back(std::move(entry)); });
  return all;
}

std::vector<StoredInput> SourceList::inputs() const {
  std::vector<StoredInput> all;
  std::set<std::pair<std::string, std::string>> seen;
  for (const ShardSources& shard : shards_) {
    for (StoredInput& input : SourceTable::Reader(shard.table, shard.record_names).inputs()) {
      if (seen.emplace(input.path, input.recipe).second) all.push_back(std::move(input));
    }
  }
  return all;
}

std::vector<u64> SourceList::matching(std::span<const std::string> globs) const {
  std::vector<SourceGlob> rules(globs.begin(), globs.end());
  const bool only_excludes = std::ranges::all_of(rules, &SourceGlob::excludes);
  std::vector<u64> chosen;
  for_each({0, size_}, [&](u64 source, std::string_view source_name, SourceEntry& entry) {
    bool is_chosen = only_excludes;
    for (SourceGlob& rule : rules) {
      if (rule.matches(source_name, entry.path)) is_chosen = !rule.excludes();
    }
    if (is_chosen) chosen.push_back(source);
  });
  for (u64 i = 0; i < rules.size(); ++i) {
    if (rules[i].has_matched()) continue;
    if (const std::optional<Message>& fault = rules[i].fault()) throw ArgumentError(*fault);
    throw ArgumentError(fmt::format("{}: has no source that matches '{}'{}", index_, globs[i],
                                    are_stored_ ? ""
                                                : "; it stores no sources, as it is of an older format or "
                                                  "was built from memory, so build it again from its files"));
  }
  return chosen;
}

}  // namespace psidx::detail
