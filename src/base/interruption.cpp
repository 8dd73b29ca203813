#include "psidx/interruption.hpp"

#include <utility>

#include "base/progress_meter.hpp"
#include "base/progress_polling.hpp"

namespace psidx {

struct InterruptionScope::State {
  explicit State(std::function<void()> given)
      : meter([this](const BuildProgress&) {
          if (check) check();
        }) {
    meter.begin("", 0);  // This reports at once, which a short query should not pay for.
    check = std::move(given);
  }

  std::function<void()> check;
  detail::ProgressMeter meter;
  detail::ProgressScope polls{&meter};
};

InterruptionScope::InterruptionScope(std::function<void()> check)
    : state_(std::make_unique<State>(std::move(check))) {}

InterruptionScope::~InterruptionScope() = default;

void check_interruption() { detail::poll_progress(); }

}  // namespace psidx
