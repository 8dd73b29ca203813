#pragma once

#include "base/word.hpp"

namespace psidx::detail {

struct WordRecord {
  u64 number = 0;
  /// The positions of its words. Its closing token is at their end.
  Range words;
};

}  // namespace psidx::detail
