#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

namespace psidx {

/// How far a build has come.
struct BuildProgress {
  /// "waiting", "reading", "sorting", "merging" or "removing", "sampling", "copying" and "writing", in that
  /// order, but for those that a build has no need of. To replace records, `add` first indexes the new ones,
  /// and then starts again at "reading".
  std::string_view stage;
  /// In symbols. Each stage starts with a call in which `done` is 0.
  std::uint64_t done = 0;
  /// 0 where it is not known.
  std::uint64_t total = 0;
};

/// Called on the thread that started the build, at most some twenty times a second. It may throw to cancel:
/// the build then passes the exception on, and leaves no file behind. libdivsufsort cannot be stopped, so a
/// block that it has begun is finished, and freed, by a thread of its own after the build has returned.
using ProgressHandler = std::function<void(const BuildProgress&)>;

}  // namespace psidx
