/// What `grep -F` or `grep -E` finds in the files of a text index.
///
/// Each function takes several patterns, any of which makes a line match. As in grep, a newline within a
/// pattern separates two patterns, and an empty pattern matches every line. An index of sequences is an
/// ArgumentError, and so is an expression that is malformed or too large.
///
/// A line ends in LF or CRLF, or in CR if its file has no LF. But to patterns that ask for a CR, it is text.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "psidx/index/index.hpp"
#include "psidx/input/path_filter.hpp"

namespace psidx {

struct GrepOptions {
  /// As in SearchOptions.
  bool ignore_case = false;
  /// Lines of context on each side of a matching line.
  std::uint64_t before = 0;
  std::uint64_t after = 0;
  /// As in SearchOptions.
  unsigned threads = 0;
  /// Whether the patterns are regular expressions, as GNU `grep -E` and ripgrep read them. If it is unset
  /// they are fixed strings, and one that is evidently an expression, such as `^a` or `a.*b`, is an
  /// ArgumentError.
  std::optional<bool> regex = {};
  /// A match has no letter, digit or underscore beside it.
  bool whole_words = false;
  bool whole_lines = false;
  /// As in SearchOptions.
  bool normalize = true;
  /// Only so many lines of each file match.
  std::uint64_t max_count = std::numeric_limits<std::uint64_t>::max();
  /// Chooses among the files, as it would for a build.
  PathFilter globs = {};
  /// False leaves `GrepLine::matches` empty, which saves time.
  bool finds_matches = true;
  /// Hears if the globs leave no file.
  NoticeHandler on_notice = {};
  /// Ignores case unless a pattern has a capital.
  bool smart_case = false;
  /// The lines that count as matching are those that no pattern matches.
  bool invert = false;
  /// Keeps to these files and folders, as the index names them. One that it lacks is an ArgumentError.
  std::vector<std::string> paths = {};
};

/// A matching line, or one of context. The views last for the call that gets them.
struct GrepLine {
  std::uint64_t record = 0;
  /// The record's name; without its `:LINE` if it came from `lines` or `jsonl`.
  std::string_view path;
  /// From 1.
  std::uint64_t number = 0;
  /// Without its newline, but with the CR of a CRLF.
  std::string_view text;
  /// The parts of `text` that match, from left to right, none overlapping. Each is as long as it can be,
  /// unless a repeat is lazy. If all the matches are empty, it holds the first.
  std::span<const std::string_view> matches;
  bool is_match = false;
  /// The line before it was not reported, or there is none.
  bool starts_group = false;
  /// How many bytes of its file precede it. An index of lines or rows does not know.
  std::optional<std::uint64_t> offset = {};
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

/// Streams the files that have none. Returns how many others there are, as `grep_files` does.
std::uint64_t grep_files_without_match(const Index& index, Index::Patterns patterns,
                                       const GrepOptions& options,
                                       const std::function<void(std::string_view path)>& handler);

/// Whether any line matches. For fixed strings alone, nothing is located.
[[nodiscard]] bool grep_any(const Index& index, Index::Patterns patterns, const GrepOptions& options = {});

/// Throws and notes what those functions would, and searches nothing. It is for one who divides a search,
/// since the paths and globs are not checked for an `Index::part`.
void check_grep(const Index& index, Index::Patterns patterns, const GrepOptions& options);

}  // namespace psidx
