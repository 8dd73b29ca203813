#pragma once

#include <string_view>

#include "search/pattern/variants.hpp"

namespace psidx::detail {

/// Finds where in some text a literal may be, at many times the speed of an automaton.
///
/// Each byte of the literal becomes a test of some bits, so that one test passes both cases of a letter, or
/// all the digits. The two tests that the indexed text passes least often are made on 64 places at a time.
class Prefilter {
 public:
  /// The literal is not empty. `csa` tells how common each byte is.
  Prefilter(const Variants& literal, const Csa& csa);

  /// Whether it passes the literal's variants and nothing else.
  [[nodiscard]] bool is_exact() const { return is_exact_; }
  /// Whether it tests nothing, because no part's alternatives have one length.
  [[nodiscard]] bool empty() const { return tests_.empty(); }

  /// The first place from `from` on that passes, or the size of the text. It lies within the literal.
  [[nodiscard]] u64 find(std::string_view text, u64 from) const;

 private:
  struct ByteTest {
    u8 ignored = 0;
    u8 value = 0;

    [[nodiscard]] bool passes(char byte) const { return (static_cast<u8>(byte) | ignored) == value; }
  };

  void choose_rarest(const Csa& csa);
  [[nodiscard]] bool passes(const char* bytes) const;

  /// For consecutive bytes of the literal.
  std::vector<ByteTest> tests_;
  std::array<u64, 2> rarest_{};
  bool is_exact_ = true;
};

}  // namespace psidx::detail
