#pragma once

#include "psidx/index/index.hpp"
#include "shard/collection.hpp"

namespace psidx::detail {

/// The ways between the public `Index` and the `Collection` that it stands for.
struct Handle {
  static const Collection& collection(const Index& index) { return *index.collection_; }
  static Index index(Collection collection) {
    return Index(std::make_shared<const Collection>(std::move(collection)));
  }
};

}  // namespace psidx::detail
