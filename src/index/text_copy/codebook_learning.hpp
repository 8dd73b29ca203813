#pragma once

#include "index/text_copy/codebook.hpp"

namespace psidx::detail {

/// The factors that pay best in `sample`, commonest first: at most `most`, which is 256 or more.
///
/// It is byte-pair encoding (Gage 1994) in rounds. Each cuts a fresh part of the sample into the factors
/// known so far, drops those that are little used, and joins two that have often met into a new one.
Codebook learn_factors(std::string_view sample, u64 most);

}  // namespace psidx::detail
