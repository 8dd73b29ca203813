/// What `grep -F` or `grep -E` finds in the files of a text index.
///
/// Each function takes several patterns, any of which makes a line match. As in grep, a newline within a
/// pattern separates two patterns, and an empty pattern matches every line. An index of sequences is an
/// ArgumentError, and so is an expression that is malformed or too large.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "psidx/index/index.hpp"

namespace psidx {

/// As grep's `--include` or `--exclude`. It is matched against a file's name, or if it holds a slash, against
/// the path from any folder on.
struct GrepGlob {
  std::string glob;
  bool excludes = false;
};

struct GrepOptions {
  /// As in SearchOptions.
  bool ignore_case = false;
  /// Lines of context on each side of a matching line.
  std::uint64_t before = 0;
  std::uint64_t after = 0;
  /// As in SearchOptions.
  unsigned threads = 0;
  /// The patterns are regular expressions, in RE2's syntax.
  bool regex = false;
  /// A match has no letter, digit or underscore beside it.
  bool whole_words = false;
  bool whole_lines = false;
  /// As in SearchOptions.
  bool normalize = false;
  /// Only so many lines of each file match.
  std::uint64_t max_count = std::numeric_limits<std::uint64_t>::max();
  /// The last that matches a file decides. A file that none matches is searched, unless the first includes.
  std::vector<GrepGlob> globs = {};
  /// False leaves `GrepLine::matches` empty, which saves time.
  bool finds_matches = true;
  /// Hears why a search may have missed what was meant.
  NoticeHandler on_notice = {};
};

/// A matching line, or one of context. The views last for the call that gets them.
struct GrepLine {
  std::uint64_t record = 0;
  /// The record's name; without its `:LINE` if it came from `lines` or `jsonl`.
  std::string_view path;
  /// From 1.
  std::uint64_t number = 0;
  /// Without its newline.
  std::string_view text;
  /// The parts of `text` that match, from left to right, each as long as it can be, none overlapping.
  std::span<const std::string_view> matches;
  bool is_match = false;
  /// The line before it was not reported, or there is none.
  bool starts_group = false;
};

/// Streams the matching lines and their context, in order. Returns the number of matching lines.
std::uint64_t grep(const Index& index, Index::Patterns patterns, const GrepOptions& options,
                   const std::function<void(const GrepLine&)>& handler);

/// Streams the number of matching lines of each file, zeros included. Returns their sum.
std::uint64_t grep_counts(const Index& index, Index::Patterns patterns, const GrepOptions& options,
                          const std::function<void(std::string_view path, std::uint64_t lines)>& handler);

/// Streams the files that have a matching line. Returns how many there are.
std::uint64_t grep_files(const Index& index, Index::Patterns patterns, const GrepOptions& options,
                         const std::function<void(std::string_view path)>& handler);

/// Whether any line matches. For fixed strings alone, nothing is located.
[[nodiscard]] bool grep_any(const Index& index, Index::Patterns patterns, const GrepOptions& options = {});

/// Tells `on_notice` what those functions do when no line of `index` matches. They tell nothing of the kind
/// for an `Index::part`, since another part may match.
void explain_no_match(const Index& index, Index::Patterns patterns, const GrepOptions& options);

}  // namespace psidx
