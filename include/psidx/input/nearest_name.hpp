#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace psidx {

/// Finds what a mistyped name most likely meant, among candidates that come one by one.
///
/// The nearest has the fewest edits, without regard to ASCII case; a swap of neighbours is one edit. It may
/// have one for every three bytes, and two at most. Of equals, the first is taken.
class NearestName {
 public:
  explicit NearestName(std::string_view typed)
      : typed_(typed), too_far_(std::min<std::size_t>(typed.size() / 3, 2) + 1) {}

  void consider(std::string_view candidate) {
    const std::size_t edits = distance(typed_, candidate);
    if (edits >= too_far_) return;
    too_far_ = edits;
    best_ = candidate;
  }

  /// Empty if none was near.
  [[nodiscard]] const std::string& best() const { return best_; }

 private:
  static bool is_alike(char one, char other) {
    return one == other || ((one ^ other) == 0x20 && (one | 0x20) >= 'a' && (one | 0x20) <= 'z');
  }

  /// Exact below `too_far_`. With so few edits allowed, trying each in turn takes linear time.
  [[nodiscard]] std::size_t distance(std::string_view one, std::string_view other,
                                     std::size_t spent = 0) const {
    if (spent + std::max(one.size(), other.size()) - std::min(one.size(), other.size()) >= too_far_)
      return too_far_;
    const auto alike =
        static_cast<std::size_t>(std::ranges::mismatch(one, other, is_alike).in1 - one.begin());
    one.remove_prefix(alike);
    other.remove_prefix(alike);
    if (one.empty() || other.empty()) return spent + one.size() + other.size();
    const bool is_swap =
        one.size() > 1 && other.size() > 1 && is_alike(one[0], other[1]) && is_alike(one[1], other[0]);
    return std::min({distance(one.substr(1), other.substr(1), spent + 1),
                     distance(one.substr(1), other, spent + 1), distance(one, other.substr(1), spent + 1),
                     is_swap ? distance(one.substr(2), other.substr(2), spent + 1) : too_far_});
  }

  std::string_view typed_;
  std::size_t too_far_;
  std::string best_;
};

}  // namespace psidx
