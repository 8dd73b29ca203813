#include "construction/leaving_out.hpp"

#include <unordered_set>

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
    visit(NamedRecord{first_record + record, names.name(record), given,
                      shard.line_records.contains(record) ? file_of_row(given) : std::string_view()});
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

}  // namespace

std::vector<Range> records_not_chosen(const Collection& index, const RecordChoice& choice) {
  std::vector<bool> is_named(index.record_count());
  for (const std::string& name : choice.names) {
    const auto record = index.find(name);
    if (!record) index.refuse("has no record named '" + name + "'; nothing was removed");
    is_named[*record] = true;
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
  return kept;
}

std::vector<Range> records_not_replaced(const Collection& index, const Shard& newcomers,
                                        std::span<const InputFile> files, bool skips_bad_files) {
  std::unordered_set<std::string_view> paths;
  for (const InputFile& file : files) paths.insert(file.path);
  if (skips_bad_files) {
    const auto listed = std::exchange(paths, {});
    for_each_name(newcomers, 0, [&](const NamedRecord& record) {
      if (const auto path = listed.find(record.file); path != listed.end()) paths.insert(*path);
    });
  }
  return records_but(index, [&](const NamedRecord& record) {
    return paths.contains(record.file) || newcomers.names.find(record.given_name).has_value();
  });
}

}  // namespace psidx::detail
