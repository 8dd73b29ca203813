/// `batch_probe INDEX FILE` counts the lines of FILE as one batch, on one thread, and prints the total and
/// the best seconds of three rounds. bench/python_count.py sets the Python package beside it.
#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <numeric>

#include "psidx/index/index.hpp"

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("usage: batch_probe INDEX FILE");
  const psidx::Index index = psidx::Index::open(argv[1]);
  std::vector<std::string> lines;
  std::ifstream file(argv[2]);
  for (std::string line; std::getline(file, line);) lines.push_back(line);
  const std::vector<std::string_view> patterns(lines.begin(), lines.end());

  std::vector<std::uint64_t> counts;
  auto best = std::chrono::duration<double>::max();
  for (int round = 0; round < 3; ++round) {
    const auto start = std::chrono::steady_clock::now();
    counts = index.count_many(patterns, {.threads = 1});
    best = std::min<std::chrono::duration<double>>(best, std::chrono::steady_clock::now() - start);
  }
  std::cout << std::reduce(counts.begin(), counts.end()) << ' ' << best.count() << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << "batch_probe: " << error.what() << '\n';
  return 2;
}
