#pragma once

/// Formats that psidx can tell but does not read. Taken for text, they would lose matches.

#include <optional>
#include <string_view>

#include "io/stream/byte_stream.hpp"
#include "psidx/message.hpp"

namespace psidx::detail {

struct OtherFormat {
  std::string_view title;
  Message remedy;
};

/// The stream keeps its place.
std::optional<OtherFormat> find_other_format(ByteStream& stream);

/// Throws InputError for such a format. GFF has its sequences at its end, if it has any, so it is reading
/// that throws for those.
void refuse_other_format(ByteStream& stream);

}  // namespace psidx::detail
