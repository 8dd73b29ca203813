#include "queries/grep/prefilter.hpp"

#include "io/stream/byte_marks.hpp"

namespace psidx::detail {
namespace {

/// So that no text can make the tests take more than linear time.
constexpr u64 most_byte_tests = 32;

}  // namespace

Prefilter::Prefilter(const Variants& literal, const Csa& csa) {
  // A part whose alternatives differ in length breaks the literal. The longest stretch is tested.
  std::vector<ByteTest> stretch;
  const auto end_stretch = [&] {
    if (stretch.size() > tests_.size()) tests_ = stretch;
    stretch.clear();
  };
  for (const Alternatives& part : literal) {
    const std::string& first = part.front();
    if (std::ranges::any_of(part, [&](const std::string& other) { return other.size() != first.size(); })) {
      is_exact_ = false;
      end_stretch();
      continue;
    }
    u64 ignored_bits = 0;
    for (u64 i = 0; i < first.size(); ++i) {
      u8 ignored = 0;
      for (const std::string& other : part) ignored |= static_cast<u8>(other[i] ^ first[i]);
      stretch.push_back({ignored, static_cast<u8>(first[i] | ignored)});
      ignored_bits += count_ones(ignored);
    }
    is_exact_ = is_exact_ && ignored_bits < 64 && part.size() == u64{1} << ignored_bits;
  }
  end_stretch();
  if (tests_.size() > most_byte_tests) {
    tests_.resize(most_byte_tests);
    is_exact_ = false;
  }
  if (!empty()) choose_rarest(csa);
}

void Prefilter::choose_rarest(const Csa& csa) {
  std::vector<u64> passing(tests_.size());
  for (Symbol symbol = 1; symbol < csa.alphabet().size(); ++symbol) {
    const char byte = csa.alphabet().byte(symbol);
    for (u64 i = 0; i < tests_.size(); ++i) {
      if (tests_[i].passes(byte)) passing[i] += csa.psi().run(symbol).size();
    }
  }
  for (u64& place : rarest_) {
    place = std::ranges::min_element(passing) - passing.begin();
    passing[place] = ~u64{0};
  }
}

bool Prefilter::passes(const char* bytes) const {
  return std::ranges::all_of(tests_, [&](ByteTest test) { return test.passes(*bytes++); });
}

u64 Prefilter::find(std::string_view text, u64 from) const {
  const auto marks_of = [](ByteTest test) {
    return [test](const char* start) {
      return mark_sixty_four(start, [test](auto bytes) { return (bytes | test.ignored) == test.value; });
    };
  };
  const auto first = marks_of(tests_[rarest_[0]]);
  const auto second = marks_of(tests_[rarest_[1]]);
  for (; from + tests_.size() + 64 <= text.size(); from += 64) {
    const char* const start = text.data() + from;
    for (u64 marks = first(start + rarest_[0]) & second(start + rarest_[1]); marks != 0; marks &= marks - 1) {
      if (passes(start + std::countr_zero(marks))) return from + std::countr_zero(marks);
    }
  }
  for (; from + tests_.size() <= text.size(); ++from) {
    if (passes(text.data() + from)) return from;
  }
  return text.size();
}

}  // namespace psidx::detail
