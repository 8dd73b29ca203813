#pragma once

/// Telling what a file is from its first bytes.

#include <optional>
#include <string_view>

#include "io/stream/byte_stream.hpp"
#include "psidx/input/input_format.hpp"

namespace psidx::detail {

bool starts_as_psidx_file(std::string_view start);

/// If the stream is an archive, an index or another binary format: what it is, and what to do about it.
std::optional<std::string_view> describe_foreign_format(ByteStream& stream);

bool starts_as_parquet(ByteStream& stream);

/// FASTA or FASTQ if the first line that is no blank or comment starts as a header does; else text.
InputFormat format_of_first_header(ByteStream& stream);

/// As `format_of_first_header`, but text unless the lines after it look like sequences; or GenBank or EMBL.
InputFormat detect_format(ByteStream& stream);

}  // namespace psidx::detail
