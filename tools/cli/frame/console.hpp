#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "frame/output.hpp"
#include "psidx/input/notice.hpp"

namespace psidx::cli {

class Cluster;

/// The options that every subcommand takes.
struct CommonOptions {
  std::uint64_t threads = 0;  ///< 0 for all that the process may use.
  bool quiet = false;
  bool json = false;
  /// Under psidx-cluster, those who search.
  Cluster* cluster = nullptr;
};

/// The values are the terminal's own codes.
enum class Colour : std::uint8_t {
  bold = 1,
  dim = 2,
  red = 31,
  green = 32,
  yellow = 33,
  blue = 34,
  magenta = 35,
  cyan = 36
};

/// What a running subcommand has of the world: the common options, standard output and standard error.
class Console {
 public:
  explicit Console(const CommonOptions& options);

  /// At least 1.
  unsigned threads() const;
  bool quiet() const { return options_.quiet; }
  bool json() const { return options_.json; }

  /// None, unless this is psidx-cluster's client.
  Cluster* cluster() const { return options_.cluster; }

  Output& out() { return out_; }

  /// Whether standard output is a terminal that wants colour.
  bool colour() const { return colour_; }
  /// For a command whose user says whether to use colour.
  void set_colour(bool wanted) { colour_ = wanted; }
  /// `text`, in colour if `colour()`.
  std::string paint(Colour colour, std::string_view text) const;

  /// A line on standard error, unless -q was given. Any bytes are safe, from any thread.
  void note(const Message& message) const;
  void warn(const Message& message) const;
  /// Passes the library's notices to `note` and `warn`.
  NoticeHandler notices() const;

  /// Draws a bar on standard error, if that is a terminal and -q was not given, until the next bar, the next
  /// message or the command's end. From any thread.
  void progress(std::string_view step, double fraction) const;
  bool shows_progress() const;

  /// For an outcome that is neither success nor an error: grep's 1.
  void set_exit_status(int status) { exit_status_ = status; }
  int exit_status() const { return exit_status_; }

 private:
  CommonOptions options_;
  Output out_;
  bool colour_;
  int exit_status_ = 0;
};

/// The one line of a failed command. -q does not silence it.
void report_error(const Message& message);

void erase_progress();

}  // namespace psidx::cli
