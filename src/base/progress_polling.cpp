#include "base/progress_polling.hpp"

#include "base/progress_meter.hpp"

namespace psidx::detail {
namespace {

ProgressMeter*& meter_of_thread() {
  thread_local ProgressMeter* meter = nullptr;
  return meter;
}

}  // namespace

ProgressScope::ProgressScope(ProgressMeter* meter)
    : outer_(std::exchange(meter_of_thread(), meter != nullptr && meter->is_watched() ? meter : nullptr)) {}

ProgressScope::~ProgressScope() { meter_of_thread() = outer_; }

ProgressMeter* ProgressScope::current() { return meter_of_thread(); }

void poll_progress() {
  if (ProgressMeter* const meter = meter_of_thread()) meter->advance(0);
}

}  // namespace psidx::detail
