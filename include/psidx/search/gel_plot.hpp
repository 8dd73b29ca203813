#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "psidx/search/pcr.hpp"

namespace psidx {

/// A picture of PCR products as a gel: a lane for each pair of primers, beside a ladder.
///
///     GelPlot gel(index);
///     gel.add_lane("16S V4");
///     gel.add(amplify(index, primers));
///     gel.save("gel.svg", "16S in E. coli");
///
/// A band is the brighter, the more products it holds. The first 96 lanes are drawn, and the rest counted.
class GelPlot {
 public:
  GelPlot() = default;
  /// Its file will be no more readable than the index that the products are of.
  explicit GelPlot(const Index& index);

  /// For lanes that are not pairs of primers: "source".
  void call_lanes(std::string_view noun) { lane_noun_ = noun; }
  void add_lane(std::string_view label);
  [[nodiscard]] std::uint64_t lane_count() const { return lane_count_; }
  /// Each goes in the lane `first_lane + pair`. One for which there is no lane is an ArgumentError.
  void add(std::span<const Product> products, std::uint64_t first_lane = 0);
  /// So many products of one size.
  void add_band(std::uint64_t lane, std::uint64_t size, std::uint64_t count);

  /// A whole SVG document. The title may hold any bytes.
  [[nodiscard]] std::string svg(std::string_view title) const;
  /// Writes it atomically, over no file but a plot. Throws ArgumentError and IoError.
  void save(const std::filesystem::path& path, std::string_view title) const;

 private:
  std::vector<std::filesystem::path> sources_;
  std::string lane_noun_ = "pair";
  std::uint64_t lane_count_ = 0;
  std::uint64_t product_count_ = 0;
  std::vector<std::string> labels_;
  /// For each lane that is drawn, how many products there are of each size.
  std::vector<std::map<std::uint64_t, std::uint64_t>> sizes_;
};

}  // namespace psidx
