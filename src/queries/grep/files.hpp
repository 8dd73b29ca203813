#pragma once

/// The files that records came from. A record is a whole file, or a line named `PATH:LINE`.

#include <atomic>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "index/shard/collection.hpp"
#include "psidx/search/grep.hpp"

namespace psidx::detail {

/// Where a record came from.
struct Origin {
  std::string path;
  /// 0 for a whole file.
  u64 line = 0;

  Origin() = default;
  Origin(const Collection& collection, u64 record);

  /// Whether it is a later line of the same file.
  [[nodiscard]] bool follows(const Origin& other) const {
    return other.line != 0 && line > other.line && path == other.path;
  }
};

/// A file's lines may lie in several shards, and must be searched together. This moves both ends of a part on
/// to the start of a file, so that parts which adjoined still do.
Collection with_whole_files(const Collection& collection);

/// Which files the globs and the paths of a search admit.
class FileFilter {
 public:
  FileFilter(const Collection& collection, const GrepOptions& options);

  [[nodiscard]] bool admits_all() const { return options_.globs.empty() && paths_.empty(); }
  [[nodiscard]] bool admits(std::string_view path) const;
  /// Throws ArgumentError for a path that has no file in the whole collection, and notes it if the globs
  /// leave none.
  void check() const;

 private:
  /// The given paths that are this file, or a folder above it.
  [[nodiscard]] std::vector<std::string> paths_over(std::string_view path) const;

  const Collection& collection_;
  const GrepOptions& options_;
  /// As typed, each under its plain spelling.
  std::map<std::string, std::string_view> paths_;
  /// How many folders a name may have, up to the one that was given to `build`.
  u64 root_depth_ = 0;
};

/// Which records are worth reading: those that are searched, that the filter admits, and whose file has more
/// to give.
class FileChoice {
 public:
  FileChoice(const Collection& collection, const GrepOptions& options)
      : collection_(collection), filter_(collection, options) {}

  [[nodiscard]] bool admits_all() const { return filter_.admits_all(); }
  /// For one thread at a time.
  [[nodiscard]] bool wants(u64 record);
  /// Says that no more is wanted of this record's file. From any thread; only the last call counts.
  void finish(u64 record) { finished_.store(record, std::memory_order_relaxed); }

 private:
  static constexpr u64 none = ~u64{0};

  const Collection& collection_;
  FileFilter filter_;
  /// The filter's last verdict, since a file's lines all ask for the same.
  std::optional<std::string> judged_path_;
  bool is_admitted_ = false;
  std::atomic<u64> finished_ = none;
  /// A finished record, as `wants` last saw it.
  u64 known_ = none;
  Origin known_origin_;
};

}  // namespace psidx::detail
