#pragma once

#include <string>
#include <string_view>

#include "io/stream/byte_stream.hpp"
#include "io/stream/notices.hpp"

namespace psidx::detail {

Message not_utf8_warning();

/// Throws ArgumentError unless `encoding` is empty or can be converted from.
void check_encoding(const std::string& encoding);

/// Makes `stream` yield UTF-8 without a mark, from what its byte-order mark says, or else from `encoding`.
/// With neither it changes nothing. Throws InputError if `encoding` is evidently not the stream's.
void convert_to_utf8(ByteStream& stream, const std::string& encoding, Notices& notices);

/// Makes `stream` warn of the first line that is not UTF-8. `notices` must outlive it.
void check_utf8(ByteStream& stream, Notices& notices);

}  // namespace psidx::detail
