#include "base/progress_meter.hpp"

#include "base/progress_polling.hpp"

namespace psidx::detail {

void ProgressMeter::begin(std::string_view stage, u64 total) { start(stage, total, false); }

void ProgressMeter::begin_with_guess(std::string_view stage, u64 total) { start(stage, total, true); }

void ProgressMeter::start(std::string_view stage, u64 total, bool is_guess) {
  stage_ = stage;
  total_ = total;
  is_guess_ = is_guess;
  symbols_before_ = 0;
  expected_units_ = total;
  symbols_per_unit_ = 1;
  units_ = 0;
  reporter_ = std::this_thread::get_id();
  report();
}

void ProgressMeter::expect(u64 units) {
  symbols_before_ = symbols_done();
  expected_units_ = units;
  symbols_per_unit_ =
      static_cast<double>(total_ - symbols_before_) / static_cast<double>(std::max<u64>(units, 1));
  units_ = 0;
}

void ProgressMeter::forgo(u64 units) { expect(expected_units_ - std::min(expected_units_, units_ + units)); }

u64 ProgressMeter::symbols_done() const {
  const u64 done = symbols_before_ + static_cast<u64>(static_cast<double>(units_) * symbols_per_unit_);
  return is_guess_ ? done : std::min(done, total_);
}

void ProgressMeter::advance(u64 units) {
  constexpr std::chrono::milliseconds interval(50);
  if (!handler_) return;
  if (is_cancelled_) std::rethrow_exception(cancellation_);
  if (units > 0) units_ += units;
  if (std::this_thread::get_id() != reporter_) return;
  if (std::chrono::steady_clock::now() - last_report_ >= interval) report();
}

void ProgressMeter::report() {
  if (!handler_) return;
  last_report_ = std::chrono::steady_clock::now();
  const u64 done = symbols_done();
  // The handler may make queries, whose polls must not call it again.
  const ProgressScope unwatched(nullptr);
  try {
    handler_({stage_, done, done <= total_ ? total_ : 0});
  } catch (...) {
    cancellation_ = std::current_exception();
    is_cancelled_ = true;
    throw;
  }
}

}  // namespace psidx::detail
