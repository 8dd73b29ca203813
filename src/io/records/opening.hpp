#pragma once

/// The first steps of reading an input, which may turn out to be an archive of more.

#include <vector>

#include "io/formats/format_choice.hpp"
#include "io/paths/omissions.hpp"
#include "io/stream/spool.hpp"

namespace psidx::detail {

ByteStream open_decompressed(const InputFile& file);

/// Whether the file is a tar archive that is to be read as a folder. `stream` is the file, decompressed.
bool is_archive(const InputFile& file, ByteStream& stream, const ReadingRules& rules);

/// The same for a file that can be opened twice. One that cannot be read is none.
bool is_archive(const InputFile& file, const ReadingRules& rules);

/// The members to read, as if the archive were a folder. Throws InputError if it is damaged or cut short.
std::vector<InputFile> unpack_archive(const InputFile& file, ByteStream stream, const ReadingRules& rules,
                                      Spool& spool, Omissions& omissions);

/// For a file that is not read as a folder. Throws InputError for a format that is refused.
OpenedFile open_records(const InputFile& file, ByteStream stream, const ReadingRules& rules,
                        Notices& notices);

}  // namespace psidx::detail
