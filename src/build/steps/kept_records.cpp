#include "build/steps/kept_records.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "base/format_message.hpp"
#include "psidx/input/path_filter.hpp"

namespace psidx::detail {
namespace {

struct NamedRecord {
  u64 number;
  /// Its name in its shard, and that before a suffix told it from an earlier record's.
  std::string_view name;
  std::string_view given_name;
  /// For a line or row that is named PATH:LINE, the path, and else nothing.
  std::string_view file;
  /// That path, or the name of a text that is a whole file.
  std::string_view path;
};

template <class Visit>
void for_each_name(const Shard& shard, u64 first_record, Visit visit) {
  Names::Reader names(shard.names);
  for (u64 record = 0; record < shard.record_count(); ++record) {
    const std::string_view given = names.given_name(record);
    const bool is_row = shard.line_records.contains(record);
    const std::string_view file = is_row ? file_of_row(given) : std::string_view();
    visit(NamedRecord{first_record + record, names.name(record), given, file,
                      is_row || shard.content != Content::text ? file : given});
  }
}

template <class IsLeftOut>
std::vector<Range> records_but(const Collection& index, IsLeftOut is_left_out) {
  std::vector<Range> kept;
  for (const Collection::Member& member : index.members()) {
    for_each_name(member.shard, member.first_record, [&](const NamedRecord& record) {
      if (is_left_out(record)) return;
      if (kept.empty() || kept.back().end != record.number) kept.push_back({record.number, record.number});
      ++kept.back().end;
    });
  }
  return kept;
}

/// The record of that name, or else the text of that file, however its path is spelled.
std::vector<bool> records_named(const Collection& index, std::span<const std::string> names) {
  std::vector<bool> is_named(index.record_count());
  std::unordered_map<std::string, u64> by_path;
  for (const std::string& name : names) {
    std::optional<u64> record = index.find(name);
    if (!record && by_path.empty()) {
      for (const Collection::Member& member : index.members()) {
        for_each_name(member.shard, member.first_record, [&](const NamedRecord& text) {
          if (text.file.empty() && !text.path.empty())
            by_path.emplace(canonical_path(text.path), text.number);
        });
      }
    }
    if (!record) {
      const auto found = by_path.find(canonical_path(name));
      if (found == by_path.end()) index.refuse("has no record named '" + name + "'; nothing was removed");
      record = found->second;
    }
    is_named[*record] = true;
  }
  return is_named;
}

}  // namespace

std::vector<Range> records_not_chosen(const Collection& index, const RecordChoice& choice,
                                      SourceRevision& revision) {
  std::vector<bool> is_named = records_named(index, choice.names);
  if (!choice.sources.empty()) {
    const SourceList& sources = index.sources();
    const std::vector<SourceEntry> entries = sources.entries();
    for (const u64 source : sources.matching(choice.sources)) {
      const Range records = sources.records(source);
      for (u64 record = records.begin; record < records.end; ++record) is_named[record] = true;
      if (records.empty()) revision.dropped.insert(entries[source].path);
    }
  }
  std::vector<PathFilter> globs(choice.globs.size());
  for (u64 i = 0; i < globs.size(); ++i) globs[i].include(choice.globs[i]);
  std::vector<bool> has_matched(globs.size());

  std::vector<Range> kept = records_but(index, [&](const NamedRecord& record) {
    bool is_chosen = is_named[record.number];
    if (globs.empty()) return is_chosen;
    // Among shards, a name may have a suffix that it lacks in its own.
    const std::string name =
        index.members().size() > 1 ? index.name(record.number) : std::string(record.name);
    for (u64 i = 0; i < globs.size(); ++i) {
      const auto matches = [&](std::string_view text) { return !text.empty() && globs[i].admits(text); };
      if (matches(name) || (name != record.given_name && matches(record.given_name)) || matches(record.file))
        has_matched[i] = is_chosen = true;
    }
    return is_chosen;
  });
  for (u64 i = 0; i < globs.size(); ++i) {
    if (!has_matched[i])
      index.refuse("has no record that matches '" + choice.globs[i] + "'; nothing was removed");
  }
  if (kept.empty())
    index.refuse("no record would be left, so nothing was removed; to be rid of them all, delete the index");
  return kept;
}

std::vector<Range> records_not_renewed(const Collection& index, std::span<const SourceEntry> sources,
                                       const std::vector<bool>& goes, const Shard& added,
                                       std::span<const InputFile> files) {
  std::unordered_set<std::string_view> pipes;
  for (const InputFile& file : files) {
    if (file.is_pipe) pipes.insert(file.path);
  }
  const SourceList& list = index.sources();
  return records_but(index, [&](const NamedRecord& record) -> bool {
    const u64 source = list.source_of(record.number);
    if (goes[source] || sources[source].kind == SourceKind::file) return goes[source];
    if (!pipes.contains(record.path) && !added.names.find(record.given_name)) return false;
    if (const std::string name = index.name(record.number); name != record.given_name) {
      const Message replace = option("replace", true);
      index.refuse(
          message("{} cannot tell whether '{}' or '{}' is meant, as they may be of different files; take out "
                  "the right one with 'psidx remove', and add without {}{}",
                  replace, record.given_name, name, replace,
                  index.content() == Content::text
                      ? Message()
                      : message(" ({} keeps such names apart)", option("prefix_names", true))));
    }
    return true;
  });
}

}  // namespace psidx::detail
