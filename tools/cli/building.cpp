#include "building.hpp"

#include <fmt/format.h>

#include <chrono>
#include <fstream>

#include "service/format/table.hpp"

namespace psidx::cli {
namespace {

class Stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

std::string duration_in_words(double seconds) {
  const auto whole = static_cast<std::uint64_t>(seconds);
  if (whole < 60) return fmt::format("{:.1f} s", seconds);
  if (whole < 3600) return fmt::format("{} min {} s", whole / 60, whole % 60);
  return fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
}

std::string bytes_in_words(std::uint64_t bytes) {
  if (bytes < 1024) return fmt::format("{} B", bytes);
  std::string_view prefixes = "KMGT";
  double scaled = static_cast<double>(bytes) / 1024;
  for (; scaled >= 1024 && prefixes.size() > 1; scaled /= 1024) prefixes.remove_prefix(1);
  return fmt::format("{:.1f} {}iB", scaled, prefixes.front());
}

/// Not from getrusage, whose figure includes the program that this process was before it became psidx.
std::uint64_t peak_resident_bytes() {
  std::ifstream status("/proc/self/status");
  std::uint64_t kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> kibibytes;
  }
  return kibibytes * 1024;
}

/// On a terminal, a bar; in a log, a line a stage.
class StageDisplay {
 public:
  explicit StageDisplay(const Console& console) : console_(&console) {}

  void show(const BuildProgress& progress) {
    if (progress.stage != stage_) {
      stage_ = progress.stage;
      in_stage_ = {};
      if (!console_->shows_progress())
        console_->note(fmt::format("{} (at {})", stage_, duration_in_words(in_all_.seconds())));
    }
    const auto done = static_cast<double>(progress.done);
    const auto total = static_cast<double>(progress.total);
    std::string step = stage_;
    if (done > 0) {
      const double rate = done / in_stage_.seconds();
      step += fmt::format(", {:.1f} M/s, ", rate / 1e6);
      step += total > 0 ? duration_in_words((total - done) / rate) + " left"
                        : fmt::format("{:.0f} M so far", done / 1e6);
    }
    console_->progress(step, total > 0 ? done / total : 0);
  }

  double seconds() const { return in_all_.seconds(); }

 private:
  const Console* console_;
  std::string stage_;
  Stopwatch in_all_;
  Stopwatch in_stage_;
};

void print_summary(Console& console, const std::string& output, const BuildSummary& summary, double seconds) {
  const Table table(true,
                    {"index", "records", "symbols", "bytes", "seconds", "peak_memory", "content", "removed"});
  try {
    table.row(console.out())
        .text(output)
        .number(summary.records)
        .number(summary.symbols)
        .number(summary.bytes)
        .verbatim(fmt::format("{:.3f}", seconds))
        .number(peak_resident_bytes())
        .text(to_string(summary.content))
        .number(summary.removed)
        .end();
    console.out().flush();
  } catch (const ClosedPipe&) {
    return;  // That nobody reads the row is no reason to give the index up.
  }
}

}  // namespace

void declare_building_options(Command& command, BuildOptions& options) {
  command.choice("--profile", options.profile,
                 {{"small", Profile::small}, {"balanced", Profile::balanced}, {"fast", Profile::fast}},
                 "Favour size or speed (default: balanced, or that of the first index)");
  command.choice(
      "--psi", options.psi,
      {{"auto", PsiEncoder::automatic}, {"strict", PsiEncoder::strict}, {"runs", PsiEncoder::runs}},
      "The encoder of the text (default: auto, the smaller)");
  command.option("--sample", "N", store_between(options.sample, 1, BuildOptions::max_sample),
                 "Sample every Nth position: less locates faster, in a larger index");
  command.option("--memory", "SIZE", store_size(options.memory),
                 "Keep resident memory within SIZE, such as 512M or 8G (default: what is available)");
  command.option(
      "--tmp", "DIR", [&options](const std::string& typed) { options.tmp = typed; },
      "Where text waits that does not fit in memory (default: beside the output)");
  command.flag("--force", options.force, "Let the output replace a file of another kind, or a read-only one");
}

void run_building(Console& console, BuildOptions options, const std::string& output,
                  const std::function<std::optional<BuildSummary>(const BuildOptions&)>& make) {
  StageDisplay display(console);
  options.threads = console.threads();
  options.on_notice = console.notices();
  options.on_progress = [&](const BuildProgress& progress) { display.show(progress); };
  if (console.json()) {
    // If the row cannot be written, the command fails with nothing changed, and so can be run again.
    options.before_commit = [&](const BuildSummary& made) {
      print_summary(console, output, made, display.seconds());
    };
  }
  const std::optional<BuildSummary> outcome = make(options);
  if (!outcome) return;
  const BuildSummary& summary = *outcome;

  const auto plural = [](std::uint64_t count) { return count == 1 ? "" : "s"; };
  if (summary.removed > 0 || options.replace)
    console.note(fmt::format("{} {} record{}", options.replace ? "replaced" : "removed", summary.removed,
                             plural(summary.removed)));
  console.note(fmt::format("{}: {} record{}, {} symbol{}, {}, in {}, peak memory {}; indexed as {}", output,
                           summary.records, plural(summary.records), summary.symbols, plural(summary.symbols),
                           bytes_in_words(summary.bytes), duration_in_words(display.seconds()),
                           bytes_in_words(peak_resident_bytes()),
                           summary.content == Content::dna ? "DNA" : to_string(summary.content)));
}

}  // namespace psidx::cli
