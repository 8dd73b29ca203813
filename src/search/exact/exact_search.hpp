#pragma once

#include "index/shard/shard.hpp"

namespace psidx::detail {

/// What `Csa::find` gives, but sooner for long strings where the shard has a copy of its text. The strings
/// are folded as the text is.
///
/// The rows of a string lie among those of its first few symbols, which are usually one or two. So only that
/// prefix is searched. Its rows are located, and the rest of the string is compared with the copy.
void find_exactly(const Shard& shard, std::span<const std::string_view> strings, std::span<RowRange> rows);

}  // namespace psidx::detail
