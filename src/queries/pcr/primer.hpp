/// The bases of a primer as the checker gives it, in which a class such as [CT] is one base.
#pragma once

#include <string>
#include <string_view>

#include "base/word.hpp"

namespace psidx::detail {

u64 primer_size(std::string_view primer);

/// What follows its first `tail` bases.
std::string_view without_tail(std::string_view primer, u64 tail);

/// Its first `tail` bases, in capitals, with an IUPAC code for each class.
std::string tail_of_primer(std::string_view primer, u64 tail);

}  // namespace psidx::detail
