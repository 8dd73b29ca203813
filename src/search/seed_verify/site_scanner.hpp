#pragma once

#include <memory>
#include <vector>

#include "search/pattern/tolerance.hpp"

namespace psidx::detail {

/// A stretch of a text that matches a probe.
struct Site {
  u64 start = 0;
  u64 length = 0;
  u32 errors = 0;
  int bulge = 0;
};

/// Compares a probe with text that has been read.
class SiteScanner {
 public:
  virtual ~SiteScanner() = default;

  /// The probe lasts until the next call.
  virtual void aim(const StrandProbe& probe) = 0;
  /// Appends, by their starts, the sites that lie within `text` and start before `start_count`.
  virtual void scan(std::string_view text, u64 start_count, std::vector<Site>& sites) = 0;

  /// A site can displace another only if their starts are at most so far apart.
  [[nodiscard]] virtual u64 rivalry() const { return 0; }
  /// Whether a stretch is a site depends only on the stretches that start at most so far from it.
  [[nodiscard]] virtual u64 influence() const { return 0; }
  /// So many bytes must be read before a start, to tell whether it is one.
  [[nodiscard]] virtual u64 lead() const { return 0; }
};

/// For substitutions, and perhaps a bulge. Each stretch that matches is a site, with the fewest mismatches
/// that any place of the bulge gives it. A bulge has a letter of the guide on each side.
std::unique_ptr<SiteScanner> mismatch_scanner(const Comparer& comparer, const Tolerance& tolerance);

/// For edits. A stretch is a site unless it overlaps a better site, and their starts or their ends are within
/// the budget of each other; or, where both have as many edits, within that number. The better of two has
/// fewer edits; then no gap; then a length nearer the probe's; then the lesser length.
std::unique_ptr<SiteScanner> edit_scanner(const Comparer& comparer, u32 budget);

/// Shows `of_bytes` each character of UTF-8 as its first byte alone, which no probe of ASCII matches.
std::unique_ptr<SiteScanner> character_scanner(std::unique_ptr<SiteScanner> of_bytes);

}  // namespace psidx::detail
