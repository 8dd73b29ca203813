/// `sdsl_probe TYPE INDEX` loads an index that sdsl_build stored, and serves the requests of probe.hpp.
#include <cstdint>
#include <exception>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

#include "probe.hpp"
#include "sdsl_types.hpp"

namespace {

template <class Csa>
struct SdslContestant {
  const Csa* csa;

  [[nodiscard]] std::uint64_t count(const std::string& pattern) const {
    return sdsl::count(*csa, pattern.begin(), pattern.end());
  }

  [[nodiscard]] std::vector<std::uint64_t> locate(const std::string& pattern) const {
    using Iterator = std::string::const_iterator;
    return sdsl::locate<Csa, Iterator, std::vector<std::uint64_t>>(*csa, pattern.begin(), pattern.end());
  }

  [[nodiscard]] std::string extract(std::uint64_t begin, std::uint64_t end) const {
    return sdsl::extract(*csa, begin, end - 1);
  }
};

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() != 2) {
    throw std::invalid_argument("usage: sdsl_probe TYPE INDEX");
  }
  psidx::bench::with_sdsl_type(arguments[0], [&](auto csa) {
    if (!sdsl::load_from_file(csa, arguments[1])) {
      throw std::runtime_error("cannot read " + arguments[1]);
    }
    psidx::bench::serve(SdslContestant<decltype(csa)>{&csa});
  });
  return 0;
} catch (const std::exception& error) {
  std::cerr << "sdsl_probe: " << error.what() << '\n';
  return 2;
}
