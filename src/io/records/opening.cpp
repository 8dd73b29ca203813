#include "io/records/opening.hpp"

#include <utility>

#include "base/format_message.hpp"
#include "io/decoding/decompression.hpp"
#include "io/decoding/format_detection.hpp"
#include "io/paths/tar_tree.hpp"
#include "io/records/folder_walk.hpp"
#include "io/stream/file_name.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {

ByteStream open_decompressed(const InputFile& file) {
  ByteStream stream = file.open();
  decompress(stream);
  return stream;
}

bool is_archive(const InputFile& file, ByteStream& stream, const ReadingRules& rules) {
  // An archive can be made to hold itself, so a member is never unpacked.
  return rules.format != InputFormat::text && rules.format != InputFormat::bytes && !file.is_member &&
         is_tar(stream);
}

bool is_archive(const InputFile& file, const ReadingRules& rules) {
  try {
    ByteStream stream = open_decompressed(file);
    return is_archive(file, stream, rules);
  } catch (const Error&) {
    return false;
  }
}

std::vector<InputFile> unpack_archive(const InputFile& file, ByteStream stream, const ReadingRules& rules,
                                      Spool& spool, Omissions& omissions) {
  TakenFiles taken;
  std::vector<InputFile> members =
      walk_folder(TarTree(file, std::move(stream), spool), "/", rules, taken, omissions);
  for (InputFile& member : members) {
    member.input_size = file.is_pipe ? 0 : file.input_size;
    member.is_member_of_pipe = file.is_pipe;
  }
  return members;
}

OpenedFile open_records(const InputFile& file, ByteStream stream, const ReadingRules& rules,
                        Notices& notices) {
  if (rules.format == InputFormat::text && is_tar(stream))
    return {file.path, std::move(stream), InputFormat::bytes};
  if (file.is_member && rules.format != InputFormat::bytes && starts_as_parquet(stream))
    throw InputError(file.path + ": Parquet is not read from an archive; unpack it, and give the folder");
  if (rules.format == InputFormat::automatic && file.origin != InputOrigin::text_folder &&
      extension_of(file.path) == "parquet" && !starts_as_parquet(stream)) {
    throw InputError(file.path +
                     message(": does not start as Parquet does; copy or download it again, or give its {}",
                             option("format")));
  }
  return open_in_its_format(file, std::move(stream), rules, notices);
}

}  // namespace psidx::detail
