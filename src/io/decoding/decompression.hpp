#pragma once

#include "io/stream/byte_stream.hpp"

namespace psidx::detail {

/// Makes `stream` yield its plain bytes if it starts as gzip, bgzip, bzip2, xz, .lzma or zstd does.
///
/// Joined files read as one. Reading throws InputError where the data is damaged or cut short.
void decompress(ByteStream& stream);

}  // namespace psidx::detail
