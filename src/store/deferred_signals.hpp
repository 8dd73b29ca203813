#pragma once

namespace psidx::detail {

/// While it lives, holds back the signals that would end the process from outside, and then lets them. Those
/// that the program handles or ignores are left alone.
class DeferredSignals {
 public:
  DeferredSignals();
  DeferredSignals(const DeferredSignals&) = delete;
  DeferredSignals& operator=(const DeferredSignals&) = delete;
  ~DeferredSignals();

  static bool any_arrived();
};

}  // namespace psidx::detail
