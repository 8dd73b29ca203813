#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "input/byte_stream.hpp"
#include "input/notices.hpp"

namespace psidx::detail {

inline constexpr std::string_view not_utf8_warning =
    "not UTF-8, and kept as it is; if this is text in another encoding, name that with --encoding";

/// Throws ArgumentError unless `encoding` is empty or can be converted from.
void check_encoding(const std::string& encoding);

/// Makes `stream` yield UTF-8 without a mark, from what its byte-order mark says, or else from `encoding`.
/// With neither it changes nothing.
void convert_to_utf8(ByteStream& stream, const std::string& encoding, Notices& notices);

inline constexpr std::size_t wide_sample_bytes = 4096;

/// "UTF-16LE" or the like, if `start` has the zero bytes that ASCII, or the spaces and line ends of any
/// script, have in such an encoding.
std::optional<std::string_view> guess_wide_encoding(std::string_view start);

/// Makes `stream` warn of the first line that is not UTF-8. `notices` must outlive it.
void watch_utf8(ByteStream& stream, Notices& notices);

bool is_utf8(std::string_view text);

}  // namespace psidx::detail
