#pragma once

#include <string>
#include <string_view>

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
  };

  void rectangle(double x, double y, double width, double height, std::string_view colour);
  /// Any bytes: what XML cannot hold becomes U+FFFD. Text that would be wider than `room` loses its middle.
  void text(double x, double baseline, std::string_view bytes, const Font& font, double room);

  /// On white, so that it reads in a dark viewer too.
  [[nodiscard]] std::string document(double width, double height) const;

 private:
  std::string body_;
};

}  // namespace psidx::detail
