#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "queries/mem/smems.hpp"

namespace psidx::detail {

struct GroupSmem {
  Smem smem;
  u64 group = 0;
};

/// The group that a string of the text is in, if it is in any.
using GroupOfString = std::function<std::optional<u64>(u64 string)>;

/// What `find_smems` would give for the strings of each group alone. With `keep_whole`, a query that is
/// shorter than `min_length` is a match where it occurs whole. It runs on the calling thread.
///
/// The SMEMs of the whole text do not tell: a group's best match may lie inside another group's. But they
/// bound where any can lie. There, a window slides along the query. An occurrence of the window starts a
/// maximal exact match if it cannot be extended to the left, and ends one if it cannot be to the right. Only
/// those rows are located, and a start is paired with its end by their diagonal.
///
/// Time: a search for each window, and two rows located for each maximal exact match.
std::vector<GroupSmem> find_group_smems(const Csa& csa, std::span<const std::string_view> queries,
                                        u64 min_length, bool keep_whole, const GroupOfString& group_of);

}  // namespace psidx::detail
