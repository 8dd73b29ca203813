/// How a subcommand runs under psidx-cluster. The client runs it as psidx does, and so reads, checks and
/// prints with the same code, but sends each batch of patterns to workers. A worker parses the same command
/// line, and calls the subcommand's `answer` on its part of the index. So no option is declared or sent a
/// second time.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string_view>

#include "psidx/index/index.hpp"

namespace psidx::cli {

/// Who answers a batch.
enum class Division : std::uint8_t {
  by_worker,  ///< Each worker, for its own shards.
  by_shard,   ///< The same, with a reply for each shard, so that the client need hold only one.
  none,       ///< One worker, for the whole index. The others take the next batches.
};

/// An option under which one shard's hits depend on another's must be named here.
inline Division division_for(const SearchOptions& options) {
  const bool spans_shards = options.best || options.max_hits != SearchOptions{}.max_hits;
  return spans_shards ? Division::none : Division::by_worker;
}

class Workers {
 public:
  virtual ~Workers() = default;

  /// Gives shared storage time to show the shards that the folder's manifest lists, if it has one.
  virtual void wait_for_shards(const std::filesystem::path& folder) = 0;
  /// Has each shard checked by one worker, and waits for them all. Workers check nothing as they search.
  virtual void verify(const Index& index) = 0;
  /// Does not wait for the answer.
  virtual void send(const Index& index, Division division, Index::Patterns patterns) = 0;
  /// Whether they have so many batches that the oldest should be received before another is sent.
  virtual bool are_busy() = 0;
  /// Waits for the replies to the oldest batch, and hands them to `take` in the order of their shards, for as
  /// long as that returns true.
  virtual void receive(const std::function<bool(std::string_view reply)>& take) = 0;
};

}  // namespace psidx::cli
