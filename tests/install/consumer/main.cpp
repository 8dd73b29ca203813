#include <array>
#include <iostream>
#include <psidx/psidx.hpp>

int main() {
  try {
    psidx::build(std::array<std::string, 1>{"lambda.fa"}, "lambda.psidx");
    const psidx::Index index = psidx::Index::open("lambda.psidx");
    std::cout << index.count("GAATTC") << ' ' << index.locate("GAATTC").at(0).start << ' '
              << index.extract("NC_001416.1:1-12") << '\n';
  } catch (const psidx::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
  return 0;
}
