#pragma once

/// Telling a data set from JSON or a table that is only text.

#include <optional>
#include <string_view>

#include "io/formats/reading_rules.hpp"
#include "io/stream/byte_stream.hpp"

namespace psidx::detail {

/// The format that the extension stands for, if the file is a data set.
std::optional<InputFormat> data_set_named_by(std::string_view path);

/// The format of a data set, which may yet lack the fields: reading it then says so. The stream keeps its
/// place.
std::optional<InputFormat> detect_data_set(const InputFile& file, ByteStream& stream,
                                           const ReadingRules& rules);

}  // namespace psidx::detail
