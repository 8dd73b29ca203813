#pragma once

#include "io/decoding/encoding.hpp"
#include "io/decoding/text_stream.hpp"

namespace psidx::detail {

/// Opens a list, such as of regions or numbers, as text.
inline ByteStream open_list(const std::string& path, const std::string& encoding, NoticeHandler on_notice) {
  check_encoding(encoding);
  Notices notices(std::move(on_notice));
  auto stream = ByteStream::open(path);
  decode_text(stream, encoding, {}, notices);
  refuse_wide_text(stream);
  notices.flush();
  return stream;
}

}  // namespace psidx::detail
