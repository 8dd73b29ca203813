#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "query/printer.hpp"

namespace psidx::cli {

/// What a row of grep's output shows.
struct GrepLayout {
  bool shows_paths = true;
  /// Line numbers go with the paths, unless this is set.
  bool keeps_numbers = false;
  bool shows_columns = false;
  /// A row's text is then its match, and not its line.
  bool only_matching = false;
  bool ends_paths_in_nul = false;
};

/// grep's own output, in grep's own colours. JSON is printed as for any query.
class GrepPrinter final : public Printer {
 public:
  GrepPrinter(Console& console, const GrepLayout& layout);

  void begin(const service::Columns& columns) override;
  void take_rows(const service::Rows& rows, const service::Batch& batch) override;

 private:
  void print_file(const service::Rows& rows, std::size_t row);
  void print_line(const service::Rows& rows, std::size_t row);
  void print_path(std::string_view path, char separator);
  void print_number(std::uint64_t number, char separator);
  void print(Colour colour, std::string_view text);

  GrepLayout layout_;
  /// The places of the columns that there may be.
  std::optional<std::size_t> count_;
  std::optional<std::size_t> matches_;
  std::optional<std::size_t> offset_;
  std::vector<std::size_t> shown_;
  bool has_lines_ = false;
  std::vector<service::Span> spans_;
  bool has_begun_group_ = false;
};

}  // namespace psidx::cli
