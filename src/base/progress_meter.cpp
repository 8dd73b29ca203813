#include "base/progress_meter.hpp"

namespace psidx::detail {

void ProgressMeter::begin(std::string_view stage, u64 total, u64 units_per_symbol) {
  units_per_symbol_ = units_per_symbol;
  stage_ = stage;
  total_ = total;
  done_ = 0;
  reporter_ = std::this_thread::get_id();
  report();
}

void ProgressMeter::advance(u64 units) {
  constexpr std::chrono::milliseconds interval(50);
  if (!handler_) return;
  if (is_cancelled_) std::rethrow_exception(cancellation_);
  done_ += units;
  if (std::this_thread::get_id() != reporter_) return;
  if (std::chrono::steady_clock::now() - last_report_ >= interval) report();
}

void ProgressMeter::report() {
  if (!handler_) return;
  last_report_ = std::chrono::steady_clock::now();
  const u64 done = done_ / units_per_symbol_;
  try {
    // A total is an estimate, which a compressed input can outgrow.
    handler_({stage_, done, done <= total_ ? total_ : 0});
  } catch (...) {
    cancellation_ = std::current_exception();
    is_cancelled_ = true;
    throw;
  }
}

}  // namespace psidx::detail
