#pragma once

/// Telling what a file is from its first bytes.

#include <optional>
#include <string_view>

#include "input/byte_stream.hpp"
#include "psidx/input/input_options.hpp"

namespace psidx::detail {

bool starts_as_psidx_file(std::string_view start);

/// If the stream is an archive, an index or another binary format: what it is, and what to do about it.
std::optional<std::string_view> describe_foreign_format(ByteStream& stream);

/// If the stream is packed in a way that is known too loosely to refuse it for: a warning that says so.
std::optional<std::string_view> describe_unread_packing(ByteStream& stream);

bool starts_as_parquet(ByteStream& stream);

/// FASTA or FASTQ if the first line that is no blank or comment starts as a header does; else text.
InputFormat format_of_first_header(ByteStream& stream);

/// As `format_of_first_header`, but text unless the lines after it look like sequences.
InputFormat detect_format_past_comments(ByteStream& stream);

/// The same, but text if a line that starts with '#' comes first, as it does in a script or a page of
/// Markdown.
InputFormat detect_format(ByteStream& stream);

}  // namespace psidx::detail
