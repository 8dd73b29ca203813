#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "queries/grep/syntax.hpp"

namespace re2 {
class RE2;
}

namespace psidx::detail {

/// RE2, for one form of an expression. A match is the leftmost, and then the longest unless a repeat is lazy.
/// For one thread, since RE2 takes a lock for each search. It is compiled when it is first needed.
class Regex {
 public:
  Regex(const Expression& expression, Form form);
  Regex(const Regex&) = delete;
  Regex& operator=(const Regex&) = delete;
  ~Regex();

  /// Throws ArgumentError if the repeats make an expression too large.
  static void check(const Expression& expression);

  [[nodiscard]] bool occurs_in(std::string_view text);
  /// The first match that lies in `within`. Anchors see the whole text.
  [[nodiscard]] std::optional<Range> find(std::string_view text, Range within);
  /// The same, for one that starts where `within` does.
  [[nodiscard]] std::optional<Range> find_at_start(std::string_view text, Range within);

 private:
  const re2::RE2& compiled();

  const Expression& expression_;
  Form form_;
  std::unique_ptr<re2::RE2> compiled_;
};

}  // namespace psidx::detail
