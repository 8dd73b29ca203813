#include "psidx/search/gel_plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "api/handle.hpp"
#include "psidx/error.hpp"
#include "queries/plot/style.hpp"

namespace psidx {
namespace detail {
namespace {

using ProductSizes = std::map<u64, u64>;

constexpr u64 lanes_per_gel = 24;
constexpr u64 most_lanes_drawn = 4 * lanes_per_gel;
constexpr double gel_left = 80;
constexpr double lane_pitch = 52;
constexpr double band_width = 38;
constexpr double band_height = 4;
constexpr double gel_height = 380;
/// From the gel's top to the largest rung, and from the smallest to its foot.
constexpr double gel_padding = 36;
constexpr double label_room = 170;

constexpr std::string_view gel_ground = "#12161c";
constexpr Svg::Font lane_font{12, ink, Svg::Anchor::start, false, true};
constexpr Svg::Font rung_font{11, faint_ink, Svg::Anchor::end, false};
constexpr Svg::Font band_font{10, "#f0c674", Svg::Anchor::middle, false};

/// Sizes of 1, 2, 3 and 5 times a power of ten that span the products, and 100 to 1,000 at least.
std::vector<u64> ladder_for(std::span<const ProductSizes> lanes) {
  u64 least = 100;
  u64 most = 1000;
  for (const ProductSizes& sizes : lanes) {
    if (sizes.empty()) continue;
    least = std::min(least, sizes.begin()->first);
    most = std::max(most, sizes.rbegin()->first);
  }
  std::vector<u64> rungs;
  for (u64 power = 1;; power *= 10) {
    for (const u64 digit : {1, 2, 3, 5}) {
      if (digit * power <= least) rungs.clear();
      rungs.push_back(digit * power);
      if (rungs.back() >= most) return rungs;
    }
  }
}

/// Draws from the top down.
class GelPicture {
 public:
  GelPicture(std::span<const std::string> labels, std::span<const ProductSizes> lanes)
      : labels_(Svg::distinct_labels(labels, lane_font, label_room)),
        lanes_(lanes),
        rungs_(ladder_for(lanes)) {}

  std::string draw(std::string_view title, std::string_view summary) && {
    const double width = std::max(640.0, lane_left(std::min<u64>(lanes_.size(), lanes_per_gel) + 1) + 120);
    svg_.text(margin, 32, title, heading_font, width - 2 * margin);
    svg_.text(margin, 54, summary, caption_font, width - 2 * margin);
    for (u64 first = 0; first == 0 || first < lanes_.size(); first += lanes_per_gel) {
      draw_gel({first, std::min<u64>(first + lanes_per_gel, lanes_.size())});
    }
    return svg_.document(width, top_);
  }

 private:
  /// Products too near in size to be seen apart.
  struct Band {
    u64 least = 0;
    u64 most = 0;
    u64 count = 0;
  };

  /// The ladder is in column 0.
  static double lane_left(u64 column) { return gel_left + 12 + lane_pitch * static_cast<double>(column); }

  /// A fragment runs a distance that falls with the logarithm of its size.
  [[nodiscard]] double y_of(u64 size) const {
    const auto below_top = [&](u64 bases) {
      return std::log(static_cast<double>(rungs_.back()) / static_cast<double>(bases));
    };
    return top_ + gel_padding +
           std::round((gel_height - 2 * gel_padding) * below_top(size) / below_top(rungs_.front()));
  }

  void draw_gel(Range lanes) {
    u64 longest = std::string_view("ladder").size();
    for (u64 lane = lanes.begin; lane < lanes.end; ++lane)
      longest = std::max<u64>(longest, labels_[lane].size());
    top_ += 16 + 0.7 * std::min(label_room, 8 * static_cast<double>(longest));
    svg_.rectangle(gel_left, top_, lane_left(lanes.size() + 1) - gel_left, gel_height, gel_ground);
    draw_well(0, "ladder");
    for (const u64 rung : rungs_) {
      svg_.rectangle(lane_left(0), y_of(rung) - 1, band_width, 2, "#9fb3c8");
      svg_.text(gel_left - 6, y_of(rung) + 4, with_commas(rung) + " bp", rung_font, 2 * gel_left);
    }
    for (u64 lane = lanes.begin; lane < lanes.end; ++lane) {
      draw_well(lane - lanes.begin + 1, labels_[lane]);
      draw_bands(lane_left(lane - lanes.begin + 1), bands_of(lanes_[lane]));
    }
    top_ += gel_height + margin;
  }

  void draw_well(u64 column, std::string_view label) {
    svg_.rectangle(lane_left(column), top_ + 8, band_width, 5, "#323f4b");
    svg_.text(lane_left(column) + band_width / 2, top_ - 6, label, lane_font, label_room);
  }

  /// From the largest down.
  [[nodiscard]] std::vector<Band> bands_of(const ProductSizes& sizes) const {
    std::vector<Band> bands;
    for (auto entry = sizes.rbegin(); entry != sizes.rend(); ++entry) {
      const auto [size, count] = *entry;
      if (bands.empty() || y_of(size) - y_of(bands.back().most) >= band_height)
        bands.push_back({size, size, 0});
      bands.back().least = size;
      bands.back().count += count;
    }
    return bands;
  }

  void draw_bands(double left, std::span<const Band> bands) {
    for (u64 i = 0; i < bands.size(); ++i) {
      const Band& band = bands[i];
      const auto grey =
          static_cast<int>(std::min(255.0, 170 + 40 * std::log10(static_cast<double>(band.count))));
      svg_.rectangle(left, y_of(band.most) - band_height / 2, band_width, band_height,
                     fmt::format("#{0:02x}{0:02x}{0:02x}", grey));
      // Its size goes below it, where the next band leaves room.
      if (i + 1 < bands.size() && y_of(bands[i + 1].most) - y_of(band.most) < 18) continue;
      svg_.text(left + band_width / 2, y_of(band.most) + 13,
                (band.least < band.most ? "\u2248" : "") + with_commas(band.most), band_font, 2 * lane_pitch);
    }
  }

  std::vector<std::string> labels_;
  std::span<const ProductSizes> lanes_;
  std::vector<u64> rungs_;
  Svg svg_;
  double top_ = 60;
};

}  // namespace
}  // namespace detail

GelPlot::GelPlot(const Index& index) : sources_(detail::paths_of(index)) {}

void GelPlot::add_lane(std::string_view label) {
  if (++lane_count_ > detail::most_lanes_drawn) return;
  labels_.emplace_back(label);
  sizes_.emplace_back();
}

void GelPlot::add(std::span<const Product> products, std::uint64_t first_lane) {
  for (const Product& product : products) {
    const std::uint64_t lane = first_lane + product.pair;
    if (lane >= lane_count_ || product.start >= product.end || product.size() > 2 * detail::max_size) {
      throw ArgumentError(fmt::format("cannot draw a product from {} to {} in lane {} of a gel that has {}",
                                      product.start, product.end, lane, lane_count_));
    }
    add_band(lane, product.size(), 1);
  }
}

void GelPlot::add_band(std::uint64_t lane, std::uint64_t size, std::uint64_t count) {
  if (lane >= lane_count_ || size == 0 || size > 2 * detail::max_size || count == 0) {
    throw ArgumentError(fmt::format("cannot draw {} products of size {} in lane {} of a gel that has {}",
                                    count, size, lane, lane_count_));
  }
  if (lane < sizes_.size()) sizes_[lane][size] += count;
  product_count_ += count;
}

std::string GelPlot::svg(std::string_view title) const {
  std::string summary =
      detail::counted(product_count_, "product") + " of " + detail::counted(lane_count_, lane_noun_);
  if (lane_count_ > labels_.size())
    summary += fmt::format("; the first {} {}s are drawn", labels_.size(), lane_noun_);
  return detail::GelPicture(labels_, sizes_).draw(title, summary + ". A brighter band holds more products.");
}

void GelPlot::save(const std::filesystem::path& path, std::string_view title) const {
  detail::plot_output(path, sources_).write(svg(title));
}

}  // namespace psidx
