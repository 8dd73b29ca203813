#pragma once

#include <filesystem>
#include <vector>

#include "index/shard/collection.hpp"
#include "psidx/index/index.hpp"

namespace psidx::detail {

/// The ways between the public `Index` and the `Collection` that it stands for.
struct Handle {
  /// Has the index checked whole, if it has not been.
  static const Collection& collection(const Index& index) { return *index.collection_; }
  static const Collection& unchecked(const Index& index) { return *index.collection_.unchecked(); }
  static const CheckedCollection& holder(const Index& index) { return index.collection_; }
  /// The same index, whose members check nothing.
  static Index checked_by_caller(const Index& index) {
    return Index(CheckedCollection(index.collection_.unchecked(), true));
  }
  static Index index(Collection collection) {
    return Index(CheckedCollection(std::make_shared<const Collection>(std::move(collection))));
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
  return paths_of(Handle::unchecked(index));
}

}  // namespace psidx::detail
