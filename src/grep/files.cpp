#include "grep/files.hpp"

#include <fnmatch.h>

#include <charconv>

namespace psidx::detail {
namespace {

bool glob_matches(const std::string& glob, const std::string& path) {
  const bool is_for_paths = glob.find('/') != std::string::npos;
  for (u64 start = is_for_paths ? 0 : path.rfind('/') + 1;; ++start) {
    if (fnmatch(glob.c_str(), path.c_str() + start, 0) == 0) return true;
    start = path.find('/', start);
    if (start == std::string::npos) return false;
  }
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

bool globs_admit(std::span<const GrepGlob> globs, const std::string& path) {
  for (u64 i = globs.size(); i-- > 0;) {
    if (glob_matches(globs[i].glob, path)) return !globs[i].excludes;
  }
  return globs.empty() || globs.front().excludes;
}

bool FileChoice::wants(u64 record) {
  const Range searched = collection_.searched_records();
  if (record < searched.begin || record >= searched.end) return false;
  const u64 finished = finished_.load(std::memory_order_relaxed);
  if (record == finished) return false;
  if (std::exchange(known_, finished) != finished) known_origin_ = Origin(collection_, finished);
  if (globs_.empty() && known_origin_.line == 0) return true;
  const Origin origin(collection_, record);
  if (origin.follows(known_origin_)) return false;
  // The finished file lies behind, and a later one of the same name is another.
  known_origin_.line = 0;
  return globs_admit(globs_, origin.path);
}

}  // namespace psidx::detail
