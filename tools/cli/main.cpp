#include <string>
#include <vector>

#include "psidx.hpp"
#include "psidx/version.hpp"

int main(int argc, char** argv) {
  return psidx::cli::run_program(std::vector<std::string>(argv + 1, argv + argc), psidx::version());
}
