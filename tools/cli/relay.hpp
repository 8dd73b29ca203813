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
  /// None, unless they were asked for and the file is FASTQ.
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
  using Check = std::function<Strings(PatternChecker&, Strings labels, Strings patterns, bool are_reads)>;

  /// Without `check`, the checker's own is used.
  Relay(const Index& index, const Console& console, Division division, Handler take, Check check = {});

  /// The patterns come so many at a time, as primers do, and --skip-bad leaves out all of a group or none.
  Relay& in_groups_of(std::size_t size);

  void pass(PatternChecker& checker, Strings labels, Strings patterns) const;
  void pass(PatternChecker& checker, PatternReader& reader) const;

 private:
  /// Gives the batch, checked, and without the patterns that the checker skipped.
  void give_checked(PatternChecker& checker, PatternBatch batch, bool are_reads, const Handler& give) const;
  /// `read` gives each batch to the handler that it is called with.
  void pass_all(const std::function<void(const Handler&)>& read) const;

  const Index* index_;
  Workers* workers_;
  Division division_;
  Handler take_;
  Check check_;
  std::size_t group_size_ = 1;
};

}  // namespace psidx::cli
