#include "io/decoding/text_stream.hpp"

#include <algorithm>
#include <array>

#include "base/format_message.hpp"
#include "io/decoding/decompression.hpp"
#include "io/decoding/encoding.hpp"
#include "io/decoding/format_detection.hpp"
#include "io/stream/characters.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// Text in any script has spaces or line ends. In wide text they are paired with a zero byte, always on the
/// same side, and few pairs are two bytes of ASCII.
bool starts_as_wide_text(ByteStream& stream) {
  constexpr std::size_t sample_bytes = 4096;
  const std::string_view start = stream.peek(sample_bytes).substr(0, sample_bytes);
  if (start.size() % 2 != 0 || start.find('\0') == std::string_view::npos) return false;
  const auto is_typed = [](char byte) { return is_space(byte) || (byte >= ' ' && byte <= '~'); };
  std::array<std::size_t, 2> beside_zero{};
  std::size_t with_one_zero = 0;
  std::size_t narrow = 0;
  for (std::size_t at = 0; at < start.size(); at += 2) {
    const char first = start[at];
    const char second = start[at + 1];
    if (is_typed(first) && is_typed(second)) ++narrow;
    if ((first == 0) == (second == 0)) continue;
    ++with_one_zero;
    if (is_typed(first) || is_typed(second)) ++beside_zero[first == 0 ? 1 : 0];
  }
  const std::size_t wide = std::ranges::max(beside_zero);
  return wide >= 2 && wide * 2 > with_one_zero && narrow * 4 < start.size();
}

}  // namespace

void decode_text(ByteStream& stream, const std::string& encoding, const Message& remedy, Notices& notices) {
  decompress(stream);
  decode_uncompressed_text(stream, encoding, remedy, notices);
}

void decode_uncompressed_text(ByteStream& stream, const std::string& encoding, const Message& remedy,
                              Notices& notices) {
  if (const auto foreign = describe_foreign_format(stream)) {
    throw InputError(message("{}: this is {}{}", stream.name(), *foreign, remedy));
  }
  convert_to_utf8(stream, encoding, notices);
}

bool holds_only_white_space(ByteStream& stream) {
  constexpr std::size_t longest = 1024;
  const std::string_view start = stream.peek(longest);
  return start.size() < longest && trim(start).empty();
}

void warn_unless_utf8(ByteStream& stream, Notices& notices) {
  // ASCII in UTF-16 is valid UTF-8.
  if (starts_as_wide_text(stream)) return notices.warn(stream.name() + ":1", not_utf8_warning());
  check_utf8(stream, notices);
}

void refuse_wide_text(ByteStream& stream) {
  if (!starts_as_wide_text(stream)) return;
  throw InputError(message(
      "{}:1: has the zero bytes of UTF-16 or UTF-32, but no byte-order mark; name its encoding, as in {}",
      stream.name(), option("encoding", "UTF-16LE")));
}

}  // namespace psidx::detail
