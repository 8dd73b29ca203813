#include "psidx/search/spectrum_plot.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "queries/plot/style.hpp"

namespace psidx {
namespace detail {
namespace {

/// From 1 up to a power of ten.
class LogScale {
 public:
  LogScale(u64 most, double from, double to) : from_(from) {
    for (u64 power = 10; power < std::min(most, max_size); power *= 10) ++decades_;
    decade_size_ = (to - from) / static_cast<double>(decades_);
  }

  [[nodiscard]] double at(u64 value) const {
    return std::round(from_ + decade_size_ * std::log10(static_cast<double>(std::max<u64>(value, 1))));
  }
  template <class Draw>
  void for_each_tick(Draw draw) const {
    for (u64 decade = 0, power = 1; decade <= decades_; ++decade, power *= 10)
      draw(at(power), with_commas(power));
  }

 private:
  double from_;
  u64 decades_ = 1;
  double decade_size_ = 0;
};

std::string draw_spectrum(std::span<const KmerBin> histogram, std::string_view title) {
  constexpr double width = 900;
  constexpr double left = 140;
  constexpr double right = 840;
  constexpr double top = 100;
  constexpr double bottom = 500;
  constexpr std::string_view grid = "#dfe5eb";
  KmerBin most;
  u64 distinct = 0;
  u64 once = 0;
  for (const KmerBin& bin : histogram) {
    most = {std::max(most.count, bin.count), std::max(most.kmers, bin.kmers)};
    distinct += bin.kmers;
    if (bin.count == 1) once = bin.kmers;
  }
  const LogScale across(most.count, left, right);
  const LogScale up(most.kmers, bottom - 12, top);

  Svg svg;
  svg.text(margin, 32, title, heading_font, width - 2 * margin);
  svg.text(margin, 54,
           fmt::format("{}, {} with one place", counted(distinct, "distinct k-mer"), with_commas(once)),
           caption_font, width - 2 * margin);
  svg.text(left - 14, top - 18, "k-mers", {13, ink, Svg::Anchor::end, false}, left);
  svg.text((left + right) / 2, bottom + 42, "places", {13, ink, Svg::Anchor::middle, false}, width);
  up.for_each_tick([&](double y, std::string_view label) {
    svg.rectangle(left, y, right - left, 1, grid);
    svg.text(left - 14, y + 4, label, {11, faint_ink, Svg::Anchor::end, false}, left - margin);
  });
  across.for_each_tick([&](double x, std::string_view label) {
    svg.rectangle(x, top, 1, bottom + 5 - top, grid);
    svg.text(x, bottom + 20, label, {11, faint_ink, Svg::Anchor::middle, false}, 100);
  });
  // Of the bins that fall on one column of pixels, the tallest hides the others.
  std::map<double, u64> columns;
  for (const KmerBin& bin : histogram) {
    u64& tallest = columns[across.at(bin.count)];
    tallest = std::max(tallest, bin.kmers);
  }
  for (const auto& [x, number] : columns)
    svg.rectangle(x - 1, up.at(number), 3, bottom - up.at(number), "#0072b2");
  svg.rectangle(left - 1, bottom, right - left + 3, 1, faint_ink);
  return svg.document(width, bottom + 60);
}

}  // namespace
}  // namespace detail

std::string spectrum_svg(std::span<const KmerBin> histogram, std::string_view title) {
  return detail::draw_spectrum(histogram, title);
}

}  // namespace psidx
