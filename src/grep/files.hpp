#pragma once

/// The files that records came from. A record is a whole file, or a line named `PATH:LINE`.

#include <atomic>

#include "psidx/search/grep.hpp"
#include "shard/collection.hpp"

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

/// GNU grep's rule for `--include` and `--exclude`.
bool globs_admit(std::span<const GrepGlob> globs, const std::string& path);

/// Which records are worth reading: those that are searched, that the globs admit, and whose file has more to
/// give.
class FileChoice {
 public:
  FileChoice(const Collection& collection, std::span<const GrepGlob> globs)
      : collection_(collection), globs_(globs) {}

  /// For one thread at a time.
  [[nodiscard]] bool wants(u64 record);
  /// Says that no more is wanted of this record's file. From any thread; only the last call counts.
  void finish(u64 record) { finished_.store(record, std::memory_order_relaxed); }

 private:
  static constexpr u64 none = ~u64{0};

  const Collection& collection_;
  std::span<const GrepGlob> globs_;
  std::atomic<u64> finished_ = none;
  /// A finished record, as `wants` last saw it.
  u64 known_ = none;
  Origin known_origin_;
};

}  // namespace psidx::detail
