#pragma once

#include <string_view>

#include "psidx/message.hpp"

namespace psidx::detail {

/// Why the sign that `rest` starts with is no part of a sequence, and what to write: a clause to follow the
/// sign.
Message describe_stray_sign(std::string_view rest, char any_letter, bool is_at_start);

}  // namespace psidx::detail
