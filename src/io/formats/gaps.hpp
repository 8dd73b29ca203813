#pragma once

/// A match cannot skip a gap, so the user must say whether an alignment keeps its gaps.

#include <string>
#include <string_view>

namespace psidx::detail {

/// In a read, a dot is no gap but a base that was not called.
bool has_gaps(std::string_view symbols, bool is_read = false);
void drop_gaps(std::string& symbols, bool is_read = false);

/// Throws the InputError for gaps that nobody has said what to do with. `record` says where they are.
[[noreturn]] void fail_at_gaps(std::string_view record);

}  // namespace psidx::detail
