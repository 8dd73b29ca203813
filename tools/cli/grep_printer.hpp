#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "frame/console.hpp"
#include "frame/table.hpp"
#include "grep_replies.hpp"

namespace psidx::cli {

/// What a row of grep's output shows.
struct GrepLayout {
  bool shows_paths = true;
  /// Line numbers go with the paths, unless this is set.
  bool keeps_numbers = false;
  bool shows_columns = false;
  bool shows_offsets = false;
  bool only_matching = false;
  /// A line is printed once for each match, with its column.
  bool repeats_lines = false;
  bool ends_paths_in_nul = false;
  bool separates_groups = false;

  [[nodiscard]] bool needs_matches() const { return only_matching || shows_columns || repeats_lines; }
};

/// grep's own output, in grep's own colours.
class GrepPrinter final : public GrepSink {
 public:
  GrepPrinter(Console& console, const GrepLayout& layout);

  void take_line(const GrepLine& line) override;
  void take_file(std::string_view path, std::optional<std::uint64_t> count) override;

 private:
  /// `text` is the line, or a part of it. `matches` lie within that.
  void print_row(const GrepLine& line, std::string_view text, std::span<const std::string_view> matches);
  void print_json(const GrepLine& line, std::string_view text, std::span<const std::string_view> matches);
  void print_path(std::string_view path, char separator);
  void print_number(std::uint64_t number, char separator);
  void print(Colour colour, std::string_view text);

  Console& console_;
  Output& out_;
  GrepLayout layout_;
  const Table lines_{true, {"path", "line", "text", "match", "matches", "offset"}};
  const Table files_{true, {"path", "count"}};
  bool has_printed_ = false;
};

}  // namespace psidx::cli
