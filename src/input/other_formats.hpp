#pragma once

#include <optional>
#include <string_view>

#include "input/byte_stream.hpp"
#include "psidx/input/input_options.hpp"

namespace psidx::detail {

/// A way to write sequences that `automatic` takes for text.
struct OtherFormat {
  std::string_view title;
  /// Completes "to search its sequences, ...".
  std::string_view remedy;
  /// The format that reads it, if psidx has one.
  std::optional<InputFormat> format = {};
  /// It is known by a signature, not by its looks.
  bool is_certain = true;
};

/// The stream keeps its place.
std::optional<OtherFormat> find_other_format(ByteStream& stream);

}  // namespace psidx::detail
