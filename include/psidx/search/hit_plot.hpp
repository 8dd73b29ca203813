#pragma once

#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "psidx/index/index.hpp"

namespace psidx {

/// A picture of the density of hits along the records of an index.
///
///     HitPlot plot(index);
///     plot.add(index.locate("GAATTC"));
///     plot.save("sites.svg", "EcoRI sites");
///
/// A few records get a track each. Many share one track, end to end, above tracks for those with the most
/// hits. Memory grows with the number of records, and not with the number of hits.
class HitPlot {
 public:
  explicit HitPlot(const Index& index);
  /// A picture of positions in place of hits, such as those in repeats. `noun` names one: "repeated base".
  HitPlot(const Index& index, std::string noun);
  HitPlot(HitPlot&&) noexcept;
  HitPlot& operator=(HitPlot&&) noexcept;
  ~HitPlot();

  /// In any order. A hit that does not start within a record of the index is an ArgumentError.
  void add(std::span<const Hit> hits);
  /// Adds each position of the region.
  void cover(const Region& region);

  /// A whole SVG document. The title may hold any bytes.
  [[nodiscard]] std::string svg(std::string_view title) const;
  /// Writes it atomically, over no file but a plot. Throws ArgumentError and IoError.
  void save(const std::filesystem::path& path, std::string_view title) const;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

/// Throws now, before any work, if saving a plot at `path` would.
void check_plot_output(const std::filesystem::path& path);

}  // namespace psidx
