#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace psidx {

/// A picture of a matrix, such as the counts of patterns by source. `save_plot` writes it.
///
/// The first 200 rows and columns are drawn, and the rest counted.
class HeatMap {
 public:
  enum class Scale : std::uint8_t {
    counts,  ///< Logarithmic, up to the greatest.
    shares,  ///< Linear, from 0 to 1.
  };

  struct Cell {
    std::uint64_t column = 0;
    double value = 0;
  };

  /// `noun` says what a column is, such as "source".
  HeatMap(Scale scale, std::string_view noun, std::uint64_t columns,
          const std::function<std::string(std::uint64_t column)>& heading);

  /// The cells that are left out are 0. One that is out of range is an ArgumentError.
  void add_row(std::string_view label, std::span<const Cell> cells);

  /// A whole SVG document. The title, like the labels and headings, may hold any bytes.
  [[nodiscard]] std::string svg(std::string_view title) const;

 private:
  Scale scale_;
  std::string noun_;
  std::uint64_t column_count_;
  std::uint64_t row_count_ = 0;
  std::vector<std::string> headings_;
  std::vector<std::string> labels_;
  /// Those that are drawn, by row.
  std::vector<double> values_;
};

}  // namespace psidx
