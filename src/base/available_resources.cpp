#include <algorithm>

#include "base/available_memory.hpp"
#include "base/available_threads.hpp"
#include "psidx/resources.hpp"

namespace psidx {

Resources available_resources() {
  using namespace detail;
  // A fifth is left to the page cache and to others. Address space is also spent on room that is never
  // touched.
  return {.threads = available_threads(),
          .memory = std::min(
              {available_memory() / 5 * 4, available_address_space() / 2, available_data_space() / 2})};
}

}  // namespace psidx
