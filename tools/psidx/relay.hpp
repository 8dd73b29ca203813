#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "frame/console.hpp"
#include "workers.hpp"

namespace psidx::cli {

struct PatternBatch {
  std::span<const std::string_view> labels;
  /// As the check gave them.
  std::span<const std::string_view> patterns;
  /// None, unless they were asked for and the file is FASTQ. One is empty if its read has lost letters.
  std::span<const std::string_view> qualities = {};
  /// What workers found, in the order of their shards. With none, the search is still to be done.
  std::span<const std::string> replies = {};
};

/// Checks batches of patterns, and hands them on in order: at once, or under psidx-cluster with their
/// replies.
class Relay {
 public:
  using Strings = std::span<const std::string_view>;
  using Handler = std::function<void(const PatternBatch&)>;
  /// Gives the patterns as they are to be sought.
  using Check = std::function<Strings(PatternChecker&, Strings labels, Strings patterns)>;

  /// Without `check`, the checker's own is used.
  Relay(const Index& index, const Console& console, Division division, Handler take, Check check = {});

  void pass(PatternChecker& checker, Strings labels, Strings patterns) const;
  void pass(PatternChecker& checker, PatternReader& reader) const;

 private:
  /// `read` gives each batch to the handler that it is called with.
  void pass_all(const std::function<void(const Handler&)>& read) const;

  const Index* index_;
  Workers* workers_;
  Division division_;
  Handler take_;
  Check check_;
};

}  // namespace psidx::cli
