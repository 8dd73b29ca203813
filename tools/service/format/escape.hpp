/// Any bytes as valid UTF-8 that cannot steer a terminal. Controls are C0, DEL and C1 (U+0080 to U+009F).
#pragma once

#include <string>
#include <string_view>

#include "service/format/buffer.hpp"

namespace psidx::service {

/// For a column: \t, \n, \r and \\, and \xNN for other controls and for bytes that are not UTF-8.
void append_escaped(Buffer& out, std::string_view bytes);

/// For a message or a line of prose: as a column, but a backslash stays as it is.
std::string printable(std::string_view bytes);

/// For a file's own text on a terminal: as `printable`, but tabs and line ends stay too.
void append_for_terminal(Buffer& out, std::string_view bytes);

/// `"key":"bytes"`. Each byte that is not UTF-8 becomes U+FFFD, and `,"key_base64":"..."` then follows.
void append_json_member(Buffer& out, std::string_view key, std::string_view bytes);

void append_base64(Buffer& out, std::string_view bytes);

/// A quoted JSON string. Returns false if it had to replace a byte by U+FFFD.
bool append_json_string(Buffer& out, std::string_view bytes);

}  // namespace psidx::service
