/// `psidx_probe INDEX` opens the index of one text, and serves the requests of probe.hpp through the public
/// API.
#include <cstdint>
#include <exception>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

#include "probe.hpp"
#include "psidx/index/index.hpp"

namespace {

struct PsidxContestant {
  psidx::Index index;
  psidx::SearchOptions one_thread{.threads = 1};

  [[nodiscard]] std::uint64_t count(const std::string& pattern) const {
    return index.count(pattern, one_thread);
  }

  [[nodiscard]] std::vector<std::uint64_t> locate(const std::string& pattern) const {
    const std::vector<psidx::Hit> hits = index.locate(pattern, one_thread);
    std::vector<std::uint64_t> positions;
    positions.reserve(hits.size());
    for (const psidx::Hit& hit : hits) positions.push_back(hit.start);
    return positions;
  }

  [[nodiscard]] std::string extract(std::uint64_t begin, std::uint64_t end) const {
    return index.extract(psidx::Region{.record = 0, .start = begin, .end = end});
  }
};

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() != 1) {
    throw std::invalid_argument("usage: psidx_probe INDEX");
  }
  psidx::bench::serve(PsidxContestant{psidx::Index::open(arguments[0])});
  return 0;
} catch (const std::exception& error) {
  std::cerr << "psidx_probe: " << error.what() << '\n';
  return 2;
}
