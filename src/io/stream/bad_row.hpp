#pragma once

#include "psidx/error.hpp"

namespace psidx::detail {

/// A fault of one line or row. Unlike after any other error, a reader of rows can go on to the next.
class BadRow : public InputError {
 public:
  using InputError::InputError;
};

}  // namespace psidx::detail
