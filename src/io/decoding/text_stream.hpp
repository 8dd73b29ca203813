#pragma once

#include <string>
#include <string_view>

#include "io/stream/byte_stream.hpp"
#include "io/stream/notices.hpp"

namespace psidx::detail {

/// Undoes compression and encoding, for a file that must be text. Throws InputError for a known binary
/// format, with `remedy` after the format's own.
void decode_text(ByteStream& stream, const std::string& encoding, const Message& remedy, Notices& notices);

/// The second half of `decode_text`.
void decode_uncompressed_text(ByteStream& stream, const std::string& encoding, const Message& remedy,
                              Notices& notices);

/// Whether the stream is short, and holds nothing else. It keeps its place.
bool holds_only_white_space(ByteStream& stream);

/// Makes `stream` warn if it is not UTF-8. `notices` must outlive it.
void warn_unless_utf8(ByteStream& stream, Notices& notices);

/// Throws InputError for UTF-16 or UTF-32 that no mark or option has declared.
void refuse_wide_text(ByteStream& stream);

}  // namespace psidx::detail
