#include "psidx/index/checked_collection.hpp"

#include "index/shard/collection.hpp"

namespace psidx::detail {

const Collection& CheckedCollection::operator*() const {
  if (needs_check()) collection_->checker().check_whole();
  return *collection_;
}

bool CheckedCollection::needs_check() const {
  return !is_checked_by_caller_ && !collection_->checker().is_done();
}

}  // namespace psidx::detail
