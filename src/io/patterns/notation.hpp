#pragma once

#include <re2/re2.h>

#include <string_view>

#include "base/word.hpp"

namespace psidx::detail {

/// What a `Notation` matched, and its first group.
struct NotationMatch {
  std::string_view whole;
  std::string_view part;

  explicit operator bool() const { return !whole.empty(); }
};

/// A regular expression in which a space, ~ and ' stand for any space, dash and prime that gets pasted.
class Notation {
 public:
  explicit Notation(std::string_view source);

  [[nodiscard]] NotationMatch starts(std::string_view text) const {
    return match(text, re2::RE2::ANCHOR_START);
  }
  [[nodiscard]] NotationMatch spans(std::string_view text) const {
    return match(text, re2::RE2::ANCHOR_BOTH);
  }
  [[nodiscard]] NotationMatch within(std::string_view text) const {
    return match(text, re2::RE2::UNANCHORED);
  }

 private:
  [[nodiscard]] NotationMatch match(std::string_view text, re2::RE2::Anchor anchor) const;

  re2::RE2 regex_;
};

/// The digits of `text`, plain or subscript. Saturates, at a number that is past every limit.
u64 typed_number(std::string_view text);

}  // namespace psidx::detail
