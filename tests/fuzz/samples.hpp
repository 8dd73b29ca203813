#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "psidx/index/index.hpp"
#include "store/stored_file.hpp"

namespace psidx::fuzz {

/// A small, sound psidx file, and patterns that occur in it.
struct Sample {
  std::string file;
  std::vector<std::string> patterns;
};

/// One of every layout. Kept cases name them by number, so new ones go at the end.
const std::vector<Sample>& samples();

/// A sanitizer sees reads past a copy on the heap, as it does not past a mapping.
detail::StoredFile open_on_heap(std::string_view file);

/// Puts every kind of query to an index, which may be damaged.
void query(const Index& index, const std::vector<std::string>& patterns);

}  // namespace psidx::fuzz
