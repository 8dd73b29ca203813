#pragma once

#include <string>
#include <string_view>

#include "io/formats/reading_rules.hpp"
#include "io/stream/byte_stream.hpp"
#include "io/stream/notices.hpp"

namespace psidx::detail {

/// A file whose compression and encoding are undone, and whose format is known.
struct OpenedFile {
  std::string path;
  ByteStream stream;
  /// `automatic` for a short file of white space, which is neither text nor sequences.
  InputFormat format;
};

/// `raw` yields the bytes of `file`. Throws InputError for a format that is refused.
OpenedFile open_in_its_format(const InputFile& file, ByteStream raw, const ReadingRules& rules,
                              Notices& notices);

/// "FASTA", "JSON Lines" and so on.
std::string_view title_of(InputFormat format);

}  // namespace psidx::detail
