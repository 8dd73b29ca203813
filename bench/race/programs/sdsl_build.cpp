/// Builds sdsl-lite's indexes in steps, a process each, so that every step has its own time and peak memory.
///
///     sdsl_build TEXT CACHE             leaves the text, its suffix array and its BWT in the folder CACHE
///     sdsl_build TEXT CACHE TYPE OUT    builds one index from them
#include <exception>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

#include "sdsl_types.hpp"

namespace {

/// The steps of sdsl::construct that all four types have in common.
void sort_suffixes(const std::string& path, sdsl::cache_config& cache) {
  {
    sdsl::int_vector<8> text;
    if (!sdsl::load_vector_from_file(text, path, 1)) {
      throw std::runtime_error("cannot read " + path);
    }
    sdsl::contains_no_zero_symbol(text, path);  // Throws if it does contain one.
    sdsl::append_zero_symbol(text);
    sdsl::store_to_cache(text, sdsl::conf::KEY_TEXT, cache);
  }
  sdsl::construct_sa<8>(cache);
  sdsl::construct_bwt<8>(cache);
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments.size() != 2 && arguments.size() != 4) {
    throw std::invalid_argument("usage: sdsl_build TEXT CACHE [TYPE OUT]");
  }
  sdsl::cache_config cache(/*f_delete_files=*/false, arguments[1], "corpus");
  if (arguments.size() == 2) {
    sort_suffixes(arguments[0], cache);
    return 0;
  }
  psidx::bench::with_sdsl_type(arguments[2], [&](auto index) {
    sdsl::construct(index, arguments[0], cache, 1);
    if (!sdsl::store_to_file(index, arguments[3])) {
      throw std::runtime_error("cannot write " + arguments[3]);
    }
  });
  return 0;
} catch (const std::exception& error) {
  std::cerr << "sdsl_build: " << error.what() << '\n';
  return 2;
}
