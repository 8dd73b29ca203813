#pragma once

#include <mutex>

#include "base/word.hpp"
#include "psidx/index/hits.hpp"

namespace psidx::detail {

/// Counts the patterns of one search for `SearchOptions::on_progress`, from any thread.
class SearchProgress {
 public:
  explicit SearchProgress(const SearchProgressHandler& handler) : handler_(&handler) {}

  void expect(u64 patterns) {
    const std::scoped_lock lock(mutex_);
    given_ += patterns;
  }
  void advance(u64 patterns) {
    if (!*handler_) return;
    const std::scoped_lock lock(mutex_);
    searched_ += patterns;
    (*handler_)(searched_, given_);
  }

 private:
  const SearchProgressHandler* handler_;
  std::mutex mutex_;
  u64 searched_ = 0;
  u64 given_ = 0;
};

}  // namespace psidx::detail
