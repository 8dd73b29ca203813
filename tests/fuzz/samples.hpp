#pragma once

#include <string>
#include <string_view>
#include <vector>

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

/// Opens `file`, a damaged copy of `sample`, and puts every kind of query to it.
void query(std::string_view file, const Sample& sample);

}  // namespace psidx::fuzz
