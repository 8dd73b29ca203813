#pragma once

namespace psidx {

/// How a stored file of any kind is opened.
struct OpenOptions {
  /// Lets no answer come from a damaged byte. A large `Index` checks the pages that a query has read before
  /// it answers, so any of its queries may throw FormatError. Other files are read and checked whole at
  /// opening. Without it, only the header is checked.
  bool verify = true;
};

}  // namespace psidx
