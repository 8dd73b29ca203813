#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <thread>

#include "base/word.hpp"
#include "psidx/build/progress.hpp"

namespace psidx::detail {

/// Adds up the work of all threads, and reports it on the thread that began the stage.
class ProgressMeter {
 public:
  explicit ProgressMeter(ProgressHandler handler = {}) : handler_(std::move(handler)) {}

  /// A stage of `total` symbols, each of which is worth so many units of `advance`.
  void begin(std::string_view stage, u64 total, u64 units_per_symbol = 1);
  /// From any thread. Once the handler has thrown, this throws the same on every thread.
  void advance(u64 units);

 private:
  void report();

  ProgressHandler handler_;
  std::string_view stage_;
  u64 total_ = 0;
  u64 units_per_symbol_ = 1;
  std::atomic<u64> done_ = 0;
  std::thread::id reporter_;
  std::chrono::steady_clock::time_point last_report_;
  std::exception_ptr cancellation_;
  std::atomic<bool> is_cancelled_ = false;
};

}  // namespace psidx::detail
