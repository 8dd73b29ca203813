#pragma once

#include <filesystem>
#include <optional>

#include "index/records/names.hpp"
#include "succinct/bits/sparse_set.hpp"

namespace psidx::detail {

/// The records whose names in a folder of shards are not those in their own shard.
struct Renamings {
  SparseSet records;
  /// In the order of `records`.
  Names names;

  /// The record's place among the renamed.
  [[nodiscard]] std::optional<u64> find(u64 record) const {
    if (records.size() == 0) return std::nullopt;
    const u64 rank = records.rank(record);
    return rank < records.size() && records[rank] == record ? std::optional(rank) : std::nullopt;
  }

  void fields(Archive& archive) {
    archive.field("records", records);
    archive.field("names", names);
    archive.require(records.size() == names.size(), "has not one name for each record");
  }
};

/// What makes a folder of index files one index: which they are, in order, and how to know each again.
struct Manifest {
  /// Relative to the folder.
  Names paths;
  Array<u64> sizes;
  /// From each file's header, where it covers all the file.
  Array<u64> checksums;
  Renamings renamings;

  void fields(Archive& archive) {
    archive.field("paths", paths);
    archive.field("sizes", sizes);
    archive.field("checksums", checksums);
    archive.field("renamings", renamings);
    archive.require(paths.size() > 0 && sizes.size() == paths.size() && checksums.size() == paths.size(),
                    "has the wrong number of shards");
  }
};

/// Whether a path is relative, and never climbs.
bool stays_in_folder(const std::filesystem::path& path);

/// The folder whose manifest lists the file at `path`, if there is one.
std::optional<std::filesystem::path> folder_of_shard(const std::filesystem::path& path);

}  // namespace psidx::detail
