#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "psidx/index/index.hpp"

namespace psidx::service {

/// Who answers a batch, if there are workers.
enum class Division : std::uint8_t {
  by_worker,  ///< Each worker, for its own shards. Their rows are joined.
  by_shard,   ///< The same, but each shard's rows follow the last's, so the client need hold only one reply.
  none,       ///< One worker, for the whole index. The others take the next batches.
  client,     ///< No worker: it is quicker to read the answer than to send it.
};

/// Carries tasks to the machines that call `answer_task`, and their replies back. Both are opaque bytes.
class Workers {
 public:
  virtual ~Workers() = default;

  /// Does not wait for the answer.
  virtual void send(const Index& index, Division division, std::string_view task) = 0;
  /// Whether they have so many tasks that the oldest should be received before another is sent.
  virtual bool are_busy() = 0;
  /// Waits for the replies to the oldest task, and hands them to `take` in the order of their shards.
  virtual void receive(const std::function<void(std::string_view reply)>& take) = 0;
};

/// A worker's reply for its `part` of the index.
std::string answer_task(const Index& part, std::string_view task, unsigned threads);

}  // namespace psidx::service
