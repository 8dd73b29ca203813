#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace psidx::fuzz {

inline constexpr std::size_t edit_bytes = 8;

/// A psidx file with edits made to its numbers and sections, and its checksums made right again, so
/// that the damage gets past opening and reaches the structures.
///
/// An edit is a byte for the table's entry, one for the action, two for the place, and four for a value. A
/// few edits stay meaningful when a layout changes, as a whole damaged file would not.
std::string damaged(std::string file, std::string_view edits);

}  // namespace psidx::fuzz
