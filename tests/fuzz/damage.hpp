#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "fuzz/targets.hpp"
#include "psidx/error.hpp"

namespace psidx::fuzz {

inline constexpr std::size_t edit_bytes = 8;

/// A psidx file with edits made to its numbers and sections, and its checksums made right again, so
/// that the damage gets past opening and reaches the structures.
///
/// An edit is a byte for the table's entry, one for the action, two for the place, and four for a value. A
/// few edits stay meaningful when a layout changes, as a whole damaged file would not.
std::string damaged(std::string file, std::string_view edits);

/// The sample that an input's first byte picks.
template <class T>
const T& picked(const std::vector<T>& samples, std::string_view input) {
  return samples[static_cast<unsigned char>(input.front()) % samples.size()];
}

/// A query of a damaged file may answer anything, or refuse.
template <class Query>
void attempt(Query query) {
  try {
    static_cast<void>(query());
  } catch (const Error& error) {
    expect(*error.what() != '\0', "an error says why");
  }
}

}  // namespace psidx::fuzz
