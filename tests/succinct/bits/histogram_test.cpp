#include "succinct/bits/histogram.hpp"

#include <random>

#include "support/catch.hpp"

namespace psidx::detail {
namespace {

template <class Value, u64 Size>
void check_histogram(u64 letters, u64 strays_in_a_thousand) {
  std::mt19937_64 random(letters);
  Histogram<Value, Size> histogram;
  std::array<u64, Size> plain{};
  for (u64 piece = 0; piece < 200; ++piece) {
    std::vector<Value> values(random() % 1500);
    for (Value& value : values) {
      const bool strays = random() % 1000 < strays_in_a_thousand;
      value = static_cast<Value>(Size - 1 - (strays ? random() % Size : piece / 50 + random() % letters));
      ++plain[value];
    }
    histogram.add(values);
  }
  for (u64 value = 0; value < Size; ++value) REQUIRE(histogram[value] == plain[value]);
}

}  // namespace

TEST_CASE("a histogram agrees with plain counting, for few values or many, which change on the way") {
  const u64 letters = GENERATE(1U, 4U, 5U, 100U);
  const u64 strays = GENERATE(0U, 2U);
  check_histogram<u8, 256>(letters, strays);
  check_histogram<u16, 512>(letters, strays);
}

}  // namespace psidx::detail
