#include "psidx/search/heat_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "psidx/error.hpp"
#include "queries/plot/style.hpp"

namespace psidx {
namespace detail {
namespace {

constexpr u64 most_heat_lines = 200;
constexpr double heat_label_room = 220;
constexpr std::string_view heat_of_nothing = "#f0f2f5";
constexpr Svg::Font heat_label_font{12, ink, Svg::Anchor::end, false};
constexpr Svg::Font heat_heading_font{12, ink, Svg::Anchor::start, false, true};
constexpr Svg::Font heat_key_font{11, faint_ink, Svg::Anchor::middle, false};

/// From pale to dark blue, as `heat` goes from 0 to 1.
std::string heat_colour(double heat) {
  constexpr std::array<std::array<double, 2>, 3> channels{{{198, 8}, {219, 48}, {239, 107}}};
  std::string colour = "#";
  for (const auto& [pale, dark] : channels)
    colour += fmt::format("{:02x}", std::lround(std::lerp(pale, dark, heat)));
  return colour;
}

double room_for_labels(std::span<const std::string> labels) {
  u64 longest = 0;
  for (const std::string& label : labels) longest = std::max<u64>(longest, label.size());
  return std::min(heat_label_room, 8 * static_cast<double>(longest));
}

struct HeatScale {
  bool is_of_counts = true;
  double greatest = 1;

  [[nodiscard]] double heat(double value) const {
    return is_of_counts ? std::log1p(value) / std::log1p(greatest) : value;
  }
  [[nodiscard]] std::string colour(double value) const {
    return value == 0 ? std::string(heat_of_nothing) : heat_colour(heat(value));
  }
  [[nodiscard]] std::string text(double value) const {
    return is_of_counts ? with_commas(static_cast<u64>(value)) : fmt::format("{:.2f}", value);
  }

  void draw_key(Svg& svg, double top) const {
    constexpr int steps = 4;
    constexpr double width = 64;
    double left = margin;
    double last = -1;
    for (int step = 0; step <= steps; ++step) {
      const double part = static_cast<double>(step) / steps;
      const double value = is_of_counts ? std::round(std::expm1(part * std::log1p(greatest))) : part;
      if (value <= last) continue;
      svg.rectangle(left, top, width - 1, 10, colour(value));
      svg.text(left + width / 2, top + 24, text(value), heat_key_font, 2 * width);
      left += width;
      last = value;
    }
  }
};

}  // namespace
}  // namespace detail

HeatMap::HeatMap(Scale scale, std::string_view noun, std::uint64_t columns,
                 const std::function<std::string(std::uint64_t)>& heading)
    : scale_(scale), noun_(noun), column_count_(columns) {
  while (headings_.size() < std::min(columns, detail::most_heat_lines))
    headings_.push_back(heading(headings_.size()));
}

void HeatMap::add_row(std::string_view label, std::span<const Cell> cells) {
  const double most = scale_ == Scale::shares ? 1 : 0x1p63;
  for (const auto& [column, value] : cells) {
    if (column >= column_count_ || !(value >= 0 && value <= most))
      throw ArgumentError(fmt::format("cannot draw {} in column {} of {}", value, column, column_count_));
  }
  if (++row_count_ > detail::most_heat_lines) return;
  const std::size_t first = values_.size();
  labels_.emplace_back(label);
  values_.resize(first + headings_.size());
  for (const auto& [column, value] : cells) {
    if (column < headings_.size()) values_[first + column] = value;
  }
}

std::string HeatMap::svg(std::string_view title) const {
  using namespace detail;
  constexpr u64 most_columns_with_figures = 30;
  constexpr double row_height = 20;
  HeatScale scale{.is_of_counts = scale_ == Scale::counts};
  for (const double value : values_) scale.greatest = std::max(scale.greatest, value);
  const std::vector<std::string> labels = Svg::distinct_labels(labels_, heat_label_font, heat_label_room);
  const std::vector<std::string> headings =
      Svg::distinct_labels(headings_, heat_heading_font, heat_label_room);
  const bool has_figures = headings.size() <= most_columns_with_figures;
  const double pitch =
      has_figures ? std::max(44.0, 12 + 8 * static_cast<double>(scale.text(scale.greatest).size())) : 20;
  const double slant = 0.7 * room_for_labels(headings);
  const double left = margin + room_for_labels(labels) + 8;
  const double top = 84 + slant;
  const auto x_of = [&](u64 column) { return left + pitch * static_cast<double>(column); };
  const auto y_of = [&](u64 row) { return top + row_height * static_cast<double>(row); };
  const double width = std::max(640.0, x_of(headings.size()) + slant + margin);

  std::string caption = counted(row_count_, "row") + " by " + counted(column_count_, noun_);
  if (row_count_ > labels.size() || column_count_ > headings.size())
    caption += fmt::format("; the first {} by {} are drawn", labels.size(), headings.size());
  Svg picture;
  picture.text(margin, 32, title, heading_font, width - 2 * margin);
  picture.text(margin, 54, caption + '.', caption_font, width - 2 * margin);
  for (u64 column = 0; column < headings.size(); ++column)
    picture.text(x_of(column) + pitch / 2, top - 6, headings[column], heat_heading_font, heat_label_room);
  for (u64 row = 0; row < labels.size(); ++row) {
    picture.text(left - 8, y_of(row) + 14, labels[row], heat_label_font, heat_label_room);
    picture.rectangle(left, y_of(row), x_of(headings.size()) - left, row_height - 1, heat_of_nothing);
    for (u64 column = 0; column < headings.size(); ++column) {
      const double value = values_[row * headings.size() + column];
      if (value == 0) continue;
      picture.rectangle(x_of(column), y_of(row), pitch - 1, row_height - 1, scale.colour(value));
      if (!has_figures) continue;
      const Svg::Font font{11, scale.heat(value) > 0.5 ? "#ffffff" : ink, Svg::Anchor::middle, false};
      picture.text(x_of(column) + pitch / 2, y_of(row) + 14, scale.text(value), font, 2 * pitch);
    }
  }
  scale.draw_key(picture, y_of(labels.size()) + margin);
  return picture.document(width, y_of(labels.size()) + 2 * margin + 28);
}

}  // namespace psidx
