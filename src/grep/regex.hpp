#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "base/word.hpp"

namespace re2 {
class RE2;
}

namespace psidx::detail {

/// RE2, set up as grep: a match is the leftmost and then the longest, and holds no newline. For one thread,
/// since RE2 takes a lock for each search. It is compiled when it is first needed.
class Regex {
 public:
  Regex(std::string syntax, bool is_bytes);
  Regex(const Regex&) = delete;
  Regex& operator=(const Regex&) = delete;
  ~Regex();

  /// Throws ArgumentError unless RE2 takes what a user typed.
  static void check(std::string_view typed, bool is_bytes);

  [[nodiscard]] bool occurs_in(std::string_view text);
  /// The first match that lies in `within`. Anchors see the whole text.
  [[nodiscard]] std::optional<Range> find(std::string_view text, Range within);
  /// The same, for one that starts where `within` does.
  [[nodiscard]] std::optional<Range> find_at_start(std::string_view text, Range within);

 private:
  const re2::RE2& compiled();

  std::string syntax_;
  bool is_bytes_;
  std::unique_ptr<re2::RE2> compiled_;
};

}  // namespace psidx::detail
