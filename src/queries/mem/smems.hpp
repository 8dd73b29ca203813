#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "index/csa/csa.hpp"

namespace psidx::detail {

/// A part of a query, and how often the text holds it.
struct Smem {
  u64 query = 0;
  u64 start = 0;
  u64 end = 0;
  u64 count = 0;
};

/// The super-maximal exact matches (SMEMs; Li 2012) of each query, `min_length` or longer: the stretches that
/// occur in the text and lie in no longer such stretch, in no order. `min_length` is at least 1.
///
/// It takes leftward steps alone. A probe searches backward from an end e until the range is empty, and so
/// finds L(e), the start of the longest match that ends there. L never falls as e grows, and a maximal
/// stretch ends wherever it is about to rise. Bisection finds those ends, and skips each gap in which L is
/// constant or no match can be long enough.
///
/// Time: about linear in the query's length plus the stretches' lengths; a factor lg m more at worst.
std::vector<Smem> find_smems(const Csa& csa, std::span<const std::string_view> queries, u64 min_length,
                             unsigned threads);

}  // namespace psidx::detail
