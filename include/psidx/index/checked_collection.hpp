#pragma once

#include <memory>
#include <utility>

namespace psidx::detail {

class Collection;

/// For psidx itself: how an `Index` holds its files. Whoever looks inside has them checked whole first, so
/// code that takes no care gives no answer from a damaged byte. src/api/checked_call.hpp has the cheaper way.
class CheckedCollection {
 public:
  explicit CheckedCollection(std::shared_ptr<const Collection> collection, bool is_checked_by_caller = false)
      : collection_(std::move(collection)), is_checked_by_caller_(is_checked_by_caller) {}

  const Collection& operator*() const;
  const Collection* operator->() const { return &**this; }

  /// Whether to look inside would start a check.
  [[nodiscard]] bool needs_check() const;
  /// For what was read at opening, and for callers that check what they read.
  [[nodiscard]] const std::shared_ptr<const Collection>& unchecked() const { return collection_; }

 private:
  std::shared_ptr<const Collection> collection_;
  bool is_checked_by_caller_;
};

}  // namespace psidx::detail
