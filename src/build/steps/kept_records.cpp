#include "build/steps/kept_records.hpp"

#include <algorithm>
#include <filesystem>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "base/format_message.hpp"
#include "build/steps/construction.hpp"
#include "io/formats/reading_rules.hpp"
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

std::string_view file_of_row(std::string_view name) {
  const std::size_t colon = name.find_last_not_of("0123456789");
  const bool is_numbered = colon != std::string_view::npos && colon + 1 < name.size() && name[colon] == ':';
  return is_numbered ? name.substr(0, colon) : std::string_view();
}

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

/// Files, each known by any spelling of its path. An archive stands for its members too.
class FileSet {
 public:
  void insert(std::string_view path) { paths_.insert(canonical_path(path)); }

  bool contains(std::string_view path) {
    if (path.empty() || paths_.empty()) return false;
    // A file's rows come together, and resolving a path takes system calls.
    if (path == last_path_) return contains_last_;
    last_path_ = path;
    std::filesystem::path outer = canonical_path(path);
    while (outer.has_relative_path() && !paths_.contains(outer.native())) outer = outer.parent_path();
    return contains_last_ = outer.has_relative_path();
  }

 private:
  std::unordered_set<std::string> paths_;
  std::string last_path_;
  bool contains_last_ = false;
};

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

/// Those whose place is not taken by `added`, the records that `files` gave. If `skips_bad_files`, a file
/// that gave no row may be one that could not be read, so its old rows stay.
std::vector<Range> records_not_replaced(const Collection& index, const Shard& added,
                                        std::span<const InputFile> files, bool skips_bad_files) {
  FileSet listed;
  std::unordered_set<std::string_view> pipes;
  for (const InputFile& file : files) {
    listed.insert(file.path);
    if (file.is_pipe) pipes.insert(file.path);
  }
  FileSet read;
  if (skips_bad_files) {
    std::string last_path;
    for_each_name(added, 0, [&](const NamedRecord& record) {
      if (record.path != last_path && listed.contains(record.path)) read.insert(last_path = record.path);
    });
  }
  FileSet& replaced = skips_bad_files ? read : listed;
  return records_but(index, [&](const NamedRecord& record) {
    const bool is_of_file = replaced.contains(record.path);
    if (!is_of_file && !added.names.find(record.given_name)) return false;
    // A path names one file. Any other name, a pipe's too, may have come from several.
    if (is_of_file && !pipes.contains(record.path)) return true;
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

/// The records of `files`, read as if they were added to the old index.
Collection index_apart(const IndexToChange& old, std::span<const InputFile> files, BuildOptions options) {
  constexpr u64 any_spacing = 32;
  if (options.sample == 0) options.sample = any_spacing;
  Construction construction(std::move(options), old.output_path, size_on_disk(files));
  construction.add_index(old.index, {});
  construction.add_files(files);
  return construction.finish_in_memory("the new input");
}

}  // namespace

std::vector<Range> records_not_chosen(const Collection& index, const RecordChoice& choice) {
  const std::vector<bool> is_named = records_named(index, choice.names);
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

void refuse_files_indexed_before(const Collection& index, std::span<const InputFile> files) {
  if (index.content() != Content::text) return;
  FileSet listed;
  for (const InputFile& file : files) {
    if (!file.is_pipe) listed.insert(file.path);
  }
  for (const Collection::Member& member : index.members()) {
    for_each_name(member.shard, member.first_record, [&](const NamedRecord& record) {
      if (record.file.empty() && listed.contains(record.path))
        index.refuse(message("already has {}; {} puts its new text in place of the old", record.path,
                             option("replace", true)));
    });
  }
}

BuildSummary replace_records(const IndexToChange& old, std::span<const InputFile> files,
                             const OutputFile& output, BuildOptions options) {
  // Which records go is known only once the new ones have been read, and a pipe cannot be read twice. So they
  // are indexed apart, and then merged in. What both builds have to say is passed on once.
  std::unordered_set<std::string> said;
  if (options.on_notice) {
    options.on_notice = [&said, pass_on = options.on_notice](Severity severity, const Message& notice) {
      if (said.insert(notice.text()).second) pass_on(severity, notice);
    };
  }
  const Collection added = index_apart(old, files, options);
  output.check();
  const auto kept = records_not_replaced(old.index, added.members().front().shard, files,
                                         ReadingRules(options.input, old.reading_context()).skip_bad);
  Construction construction(options, old.output_path, position_count(old.index) + position_count(added));
  construction.add_index(old.index, kept);
  if (added.record_count() > 0) construction.add_index(added);
  return construction.save(output);
}

}  // namespace psidx::detail
