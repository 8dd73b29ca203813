#include "store/deferred_signals.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <mutex>

namespace psidx::detail {
namespace {

/// With the real-time signals, these are all that end a process, can be caught, and report no fault of its
/// own.
constexpr std::array ending_signals{SIGHUP,  SIGINT,  SIGQUIT, SIGUSR1,   SIGUSR2, SIGPIPE, SIGALRM,
                                    SIGTERM, SIGXCPU, SIGXFSZ, SIGVTALRM, SIGPROF, SIGIO,   SIGPWR};

std::mutex deferral_mutex;
int deferrals = 0;
std::atomic<int> arrived_signal = 0;

void note_signal(int signal) { arrived_signal = signal; }

void replace_handlers(void (*from)(int), void (*to)(int)) {
  const auto replace = [&](int signal) {
    struct sigaction action{};
    if (sigaction(signal, nullptr, &action) != 0 || action.sa_handler != from) return;
    action.sa_handler = to;
    sigaction(signal, &action, nullptr);
  };
  for (const int signal : ending_signals) replace(signal);
  for (int signal = SIGRTMIN; signal <= SIGRTMAX; ++signal) replace(signal);
}

}  // namespace

DeferredSignals::DeferredSignals() {
  const std::scoped_lock lock(deferral_mutex);
  if (deferrals++ == 0) replace_handlers(SIG_DFL, note_signal);
}

DeferredSignals::~DeferredSignals() {
  const std::scoped_lock lock(deferral_mutex);
  if (--deferrals > 0) return;
  replace_handlers(note_signal, SIG_DFL);
  if (const int signal = arrived_signal.exchange(0)) kill(getpid(), signal);
}

bool DeferredSignals::any_arrived() { return arrived_signal != 0; }

}  // namespace psidx::detail
