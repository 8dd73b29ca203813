#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "store/output_file.hpp"

namespace psidx::detail {

/// An SVG document, drawn in order. Coordinates are pixels from the top left.
class Svg {
 public:
  enum class Anchor : unsigned char { start, middle, end };

  struct Font {
    int size = 12;
    std::string_view colour;
    Anchor anchor = Anchor::start;
    bool is_bold = false;
    /// Runs up and to the right.
    bool is_slanted = false;
  };

  /// Shortens names to fit `room`, keeping of each the part that tells it from the others.
  static std::vector<std::string> distinct_labels(std::span<const std::string> names, const Font& font,
                                                  double room);

  void rectangle(double x, double y, double width, double height, std::string_view colour);
  /// Any bytes: what XML cannot hold becomes U+FFFD. Text that would be wider than `room` loses its middle.
  void text(double x, double baseline, std::string_view bytes, const Font& font, double room);

  /// On white, so that it reads in a dark viewer too.
  [[nodiscard]] std::string document(double width, double height) const;

 private:
  std::string body_;
};

/// A plot replaces only a plot, and is no more readable than the `sources` that it shows.
OutputFile plot_output(const std::filesystem::path& path, std::span<const std::filesystem::path> sources);

}  // namespace psidx::detail
