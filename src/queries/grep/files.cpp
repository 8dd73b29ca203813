#include "queries/grep/files.hpp"

#include <algorithm>
#include <charconv>

#include "base/format_message.hpp"
#include "io/paths/glob.hpp"

namespace psidx::detail {
namespace {

/// The index does not say which folders were given to `build`. But one folder holds its first file and its
/// last, and several are mostly named as `src` and `lib` are.
u64 depth_of_roots(const Collection& collection) {
  if (collection.record_count() == 0) return 0;
  const Origin first(collection, 0);
  const Origin last(collection, collection.record_count() - 1);
  const PathParts first_parts = split_path(first.path);
  const u64 shared = std::ranges::mismatch(first_parts, split_path(last.path)).in1 - first_parts.begin();
  return std::max<u64>(shared, first.path.starts_with("./") ? 0 : 1);
}

/// A record that starts a file, at or after the start of the shard that holds `record`. It never falls as
/// `record` grows, since each shard is bisected by itself.
u64 file_start_from(const Collection& collection, u64 record) {
  if (record == 0 || record == collection.record_count()) return record;
  for (const Collection::Member& member : collection.members().subspan(collection.place_of(record).member)) {
    u64 inside = member.first_record - 1;
    u64 beyond = inside + member.shard.record_count();
    const Origin before(collection, inside);
    if (beyond == inside || Origin(collection, beyond).follows(before)) continue;
    while (beyond - inside > 1) {
      const u64 middle = inside + (beyond - inside) / 2;
      (Origin(collection, middle).follows(before) ? inside : beyond) = middle;
    }
    return beyond;
  }
  return collection.record_count();
}

}  // namespace

Collection with_whole_files(const Collection& collection) {
  if (!collection.is_part()) return collection;
  const Range records = collection.searched_records();
  return collection.part(
      {file_start_from(collection, records.begin), file_start_from(collection, records.end)});
}

Origin::Origin(const Collection& collection, u64 record) : path(collection.name(record)) {
  const Collection::Place place = collection.place_of(record);
  const u64 colon = path.rfind(':');
  if (colon == std::string::npos) return;
  if (!collection.members()[place.member].shard.line_records.contains(place.record)) return;
  std::from_chars(&path[colon + 1], &path[path.size()], line);
  if (line != 0) path.resize(colon);
}

FileFilter::FileFilter(const Collection& collection, const GrepOptions& options)
    : collection_(collection),
      options_(options),
      root_depth_(options.globs.empty() ? 0 : depth_of_roots(collection)) {
  for (const std::string& path : options.paths) {
    if (path.empty()) collection.refuse("the name of a file or folder to search is empty");
    std::string plain;
    for (const std::string_view part : split_path(path)) (plain += part) += '/';
    paths_.emplace(std::move(plain), path);
  }
}

std::vector<std::string> FileFilter::paths_over(std::string_view path) const {
  std::vector<std::string> found;
  std::string plain;
  if (paths_.contains(plain)) found.push_back(plain);
  for (const std::string_view part : split_path(path)) {
    plain.append(part).push_back('/');
    if (paths_.contains(plain)) found.push_back(plain);
  }
  return found;
}

bool FileFilter::admits(std::string_view path) const {
  return (paths_.empty() || !paths_over(path).empty()) && options_.globs.admits(path, root_depth_);
}

void FileFilter::check() const {
  std::map<std::string, std::string_view> unseen = paths_;
  bool has_file = options_.globs.empty() || !options_.on_notice;
  Origin last;
  for (u64 record = 0; record < collection_.record_count() && !(has_file && unseen.empty()); ++record) {
    Origin origin(collection_, record);
    if (origin.follows(last)) continue;
    for (const std::string& path : paths_over(origin.path)) unseen.erase(path);
    has_file = has_file || admits(origin.path);
    last = std::move(origin);
  }
  if (!unseen.empty()) {
    collection_.refuse(
        message("it holds no file or folder '{}'; 'records' lists the names. Give one PATTERN, in quotes "
                "if it has spaces, or each of several after {}",
                unseen.begin()->second, option("pattern")));
  }
  if (!has_file)
    options_.on_notice(Severity::note, "the globs leave no file to search; 'records' lists them");
}

bool FileChoice::wants(u64 record) {
  const Range searched = collection_.searched_records();
  if (record < searched.begin || record >= searched.end) return false;
  const u64 finished = finished_.load(std::memory_order_relaxed);
  if (record == finished) return false;
  if (std::exchange(known_, finished) != finished) known_origin_ = Origin(collection_, finished);
  if (admits_all() && known_origin_.line == 0) return true;
  const Origin origin(collection_, record);
  if (origin.follows(known_origin_)) return false;
  // The finished file lies behind, and a later one of the same name is another.
  known_origin_.line = 0;
  if (origin.path != judged_path_) {
    judged_path_ = origin.path;
    is_admitted_ = filter_.admits(origin.path);
  }
  return is_admitted_;
}

}  // namespace psidx::detail
