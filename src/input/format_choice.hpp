#pragma once

#include <string>
#include <string_view>

#include "input/byte_stream.hpp"
#include "input/notices.hpp"
#include "input/reading_rules.hpp"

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
