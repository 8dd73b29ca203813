#pragma once

#include <chrono>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <stop_token>
#include <string>

#include "service/request.hpp"
#include "service/shown_columns.hpp"

namespace psidx::service {

/// A run was asked to stop.
class Cancelled : public Error {
 public:
  using Error::Error;
};

class DeadlinePassed : public Cancelled {
 public:
  using Cancelled::Cancelled;
};

struct RunOptions {
  Environment environment = {};
  /// With none, the search is done here.
  Workers* workers = nullptr;
  /// The sink gets `limit` rows at most, after so many are passed over. One more row ends the run.
  std::uint64_t offset = 0;
  std::uint64_t limit = UINT64_MAX;
  /// These two are heeded between batches of rows, and about twenty times a second during a search.
  std::stop_token stop = {};
  std::optional<std::chrono::steady_clock::time_point> deadline = {};
};

struct Outcome {
  /// There are rows past the limit.
  bool has_more = false;
  /// Those of the last batch.
  Totals totals;
};

/// Takes a request to its sink: checks each batch of patterns, has it searched here or by workers, and
/// presents the rows in order.
///
///     Run run(request, index, sink, {.limit = 100});
///     run.add({.patterns = patterns});
///     run.finish();
///
/// Once a member has thrown, the run is over. What the sink got until then is right.
class Run {
 public:
  Run(Request& request, AnyIndex index, Sink& sink, RunOptions options = {});
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run() = default;

  /// Workers may answer it later. It need last only for the call.
  void add(const Batch& batch);
  /// All the batches of the reader that `open` gives.
  void add(const std::function<PatternReader()>& open);
  Outcome finish();

 private:
  void guarded(const std::function<void()>& step);
  void check_stop() const;
  void check_and_answer(Batch batch);
  void answer(const Batch& batch);
  void receive_oldest();
  void end_batch(const Batch& batch, Totals totals);
  void give(const Rows& rows, const Batch& batch);

  Request& request_;
  Query& query_;
  AnyIndex index_;
  Sink& sink_;
  RunOptions options_;
  RowWindow window_{options_.offset, options_.limit};
  ShownColumns shown_;
  std::optional<PatternChecker> checker_;
  /// Copies of the batches that workers have, since the reader moves on meanwhile.
  std::deque<std::string> waiting_;
  bool has_sent_ = false;
  bool is_receiving_ = false;
  Outcome outcome_;
};

}  // namespace psidx::service
