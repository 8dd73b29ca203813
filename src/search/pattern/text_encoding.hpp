/// What an index of text tells of its encoding, from its counts of each byte alone.
#pragma once

#include "index/shard/collection.hpp"

namespace psidx::detail {

/// Whether it was built as bytes, which then form no characters.
bool is_of_bytes(const Collection& collection);

/// Whether it may hold a character of UTF-8 that takes several bytes.
bool holds_wide_characters(const Collection& collection);

/// Whether it has just as many continuation bytes as its leading bytes call for. Text in another encoding has
/// not, save by a rare chance.
bool holds_only_utf8(const Collection& collection);

}  // namespace psidx::detail
