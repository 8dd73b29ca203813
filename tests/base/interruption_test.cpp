#include "psidx/interruption.hpp"

#include <stdexcept>

#include "psidx/build/build.hpp"
#include "support/catch.hpp"

namespace psidx::test {
namespace {

TEST_CASE("what an interruption's check throws ends the queries in its scope, and no others") {
  const Index index = IndexBuilder().add_text("motto", "to be or not to be").finish();
  const auto count_until_interrupted = [&] {
    const InterruptionScope scope([] { throw std::logic_error("stop"); });
    while (index.count("be") == 2) continue;
  };
  CHECK_THROWS_AS(count_until_interrupted(), std::logic_error);
  CHECK_NOTHROW(check_interruption());
  CHECK(index.count("be") == 2);
}

}  // namespace
}  // namespace psidx::test
