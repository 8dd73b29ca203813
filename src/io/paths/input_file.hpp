#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "io/stream/byte_stream.hpp"
#include "psidx/input/input_options.hpp"

namespace psidx::detail {

struct InputFile {
  /// As given, or under the folder given. "-" is standard input.
  std::string path;
  /// Bytes on disk, compressed or not; 0 for a pipe.
  std::uint64_t size = 0;
  bool is_pipe = false;
  InputOrigin origin = InputOrigin::named;
  /// It lies in a tar archive.
  bool is_member = false;
  /// Its bytes, if they are not to be had from `path`.
  std::optional<FileExtent> copy = {};
  /// How many bytes of `path` spell the file, folder or archive that was given.
  std::size_t input_size = 0;
  /// It lies in an archive that came through a pipe.
  bool is_member_of_pipe = false;

  /// Throws IoError.
  [[nodiscard]] ByteStream open() const {
    return copy ? ByteStream::of(ByteStream::name_of(path), *copy) : ByteStream::open(path);
  }
};

}  // namespace psidx::detail
