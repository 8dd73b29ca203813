#pragma once

#include <optional>
#include <string>

#include "index/shard/collection.hpp"
#include "search/pattern/tolerance.hpp"

namespace psidx::detail {

/// Tells, before a search, of a pattern that is too short for the differences that are allowed.
class ChanceHits {
 public:
  /// Throws ArgumentError for options that cannot be.
  ChanceHits(const Collection& collection, const SearchOptions& options);

  /// If chance alone would give the pattern a hit nearly everywhere, or a million hits: a clause that says so
  /// and gives the remedy, to follow the pattern's name. `pattern` is checked: letters and classes.
  [[nodiscard]] std::optional<Message> warning(std::string_view pattern) const;

 private:
  [[nodiscard]] double share_of(char letter) const;
  /// Of a match at one position, on one strand, of a random text.
  [[nodiscard]] double chance(std::string_view pattern) const;

  Tolerance tolerance_;
  Content content_;
  bool has_codes_;
  double symbols_;
  double positions_ = 0;
};

}  // namespace psidx::detail
