#pragma once

#include <filesystem>
#include <vector>

#include "index/shard/collection.hpp"
#include "psidx/index/index.hpp"

namespace psidx::detail {

/// The ways between the public `Index` and the `Collection` that it stands for.
struct Handle {
  static const Collection& collection(const Index& index) { return *index.collection_; }
  static Index index(Collection collection) {
    return Index(std::make_shared<const Collection>(std::move(collection)));
  }
};

/// The files that hold an index: none if it is only in memory.
inline std::vector<std::filesystem::path> paths_of(const Collection& collection) {
  std::vector<std::filesystem::path> paths;
  if (collection.path().empty()) return paths;
  for (const StoredFile* file : collection.files()) paths.emplace_back(file->name());
  return paths;
}

inline std::vector<std::filesystem::path> paths_of(const Index& index) {
  return paths_of(Handle::collection(index));
}

}  // namespace psidx::detail
