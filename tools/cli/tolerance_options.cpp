#include "tolerance_options.hpp"

#include <fmt/format.h>

#include <chrono>

#include "psidx/error.hpp"

namespace psidx::cli {

void declare_tolerance(Command& command, SearchOptions& options) {
  command.option("--edits", "K", store(options.edits),
                 "Allow up to K substitutions, insertions and deletions; 6 at most");
  command.flag("--best", options.best, "Keep only each pattern's hits with the fewest differences");
  const auto set_pam = [&options](const std::string& typed) {
    if (typed.empty()) throw ArgumentError("is empty: give IUPAC codes, such as NGG");
    options.pam = typed;
  };
  command.option("--pam", "SEQ", set_pam,
                 "Take the patterns for guides, beside which these IUPAC codes must match");
  command.choice<PamSide>("--pam-side", options.pam_side,
                          {{"3", PamSide::three_prime}, {"5", PamSide::five_prime}},
                          "The end of the guide that the PAM is at (default: 3)");
  command.option("--bulges", "N", store(options.bulges),
                 "With --pam, allow one bulge of up to N bases, in the DNA or the guide; 2 at most");
}

SearchProgressHandler search_progress(Console& console) {
  using Clock = std::chrono::steady_clock;
  using namespace std::chrono_literals;
  if (!console.shows_progress()) return {};
  struct State {
    Clock::time_point next_drawing = Clock::now() + 1s;
    /// In the batches before this one, and in this one.
    std::uint64_t earlier = 0;
    std::uint64_t searched = 0;
    bool is_batch_done = false;
  };
  return [&console, state = std::make_shared<State>()](std::uint64_t searched, std::uint64_t given) {
    if (state->is_batch_done && searched <= state->searched) state->earlier += state->searched;
    state->searched = searched;
    state->is_batch_done = searched == given;
    if (Clock::now() < state->next_drawing) return;
    state->next_drawing = Clock::now() + 100ms;
    searched += state->earlier;
    given += state->earlier;
    console.progress(fmt::format("searched {} of the {} patterns read so far", searched, given),
                     static_cast<double>(searched) / static_cast<double>(given));
  };
}

}  // namespace psidx::cli
