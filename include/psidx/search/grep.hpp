/// What `grep -F` finds in the files of a text index.
///
/// Each function takes several patterns, any of which makes a line match. As in grep, a newline within a
/// pattern separates two patterns, and an empty pattern matches every line. An index of sequences is an
/// ArgumentError.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

#include "psidx/index/index.hpp"

namespace psidx {

struct GrepOptions {
  /// Ignores ASCII case.
  bool ignore_case = false;
  /// Lines of context on each side of a matching line.
  std::uint64_t before = 0;
  std::uint64_t after = 0;
  /// As in SearchOptions.
  unsigned threads = 0;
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

/// Streams the files that have a matching line, and reads none of their text. Returns how many there are.
std::uint64_t grep_files(const Index& index, Index::Patterns patterns, const GrepOptions& options,
                         const std::function<void(std::string_view path)>& handler);

/// Whether any line matches. Nothing is located.
[[nodiscard]] bool grep_any(const Index& index, Index::Patterns patterns, const GrepOptions& options = {});

}  // namespace psidx
