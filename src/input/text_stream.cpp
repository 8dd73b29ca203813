#include "input/text_stream.hpp"

#include <fmt/format.h>

#include "input/characters.hpp"
#include "input/decompression.hpp"
#include "input/detection.hpp"
#include "input/encoding.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {

void decode_text(ByteStream& stream, const std::string& encoding, std::string_view remedy, Notices& notices) {
  decompress(stream);
  decode_uncompressed_text(stream, encoding, remedy, notices);
}

void decode_uncompressed_text(ByteStream& stream, const std::string& encoding, std::string_view remedy,
                              Notices& notices) {
  if (const auto foreign = describe_foreign_format(stream)) {
    throw InputError(fmt::format("{}: this is {}{}", stream.name(), *foreign, remedy));
  }
  if (const auto packing = describe_unread_packing(stream)) notices.warn(stream.name(), *packing);
  convert_to_utf8(stream, encoding, notices);
}

bool holds_only_white_space(ByteStream& stream) {
  constexpr std::size_t longest = 1024;
  const std::string_view start = stream.peek(longest);
  return start.size() < longest && trim(start).empty();
}

void refuse_wide_text(ByteStream& stream) {
  if (const auto wide = guess_wide_encoding(stream.peek(wide_sample_bytes))) {
    throw InputError(fmt::format("{0}:1: this looks like {1} with no byte-order mark; give --encoding {1}",
                                 stream.name(), *wide));
  }
}

void warn_unless_utf8(ByteStream& stream, Notices& notices) {
  if (const auto wide = guess_wide_encoding(stream.peek(wide_sample_bytes))) {
    notices.warn(stream.name(),
                 fmt::format("looks like {0}, but is kept as it is; --encoding {0} would convert it", *wide));
  } else {
    watch_utf8(stream, notices);
  }
}

}  // namespace psidx::detail
