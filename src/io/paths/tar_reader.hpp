#pragma once

#include <cstddef>
#include <exception>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "io/stream/byte_stream.hpp"

struct archive;

namespace psidx::detail {

/// Whether a decompressed stream is a tar archive, by its name or its first header. It keeps its place.
bool is_tar(ByteStream& stream);

struct TarMember {
  enum class Type { file, folder, symbolic_link, hard_link, special };

  Type type;
  std::string path;
  /// Where a link leads.
  std::string target;
};

/// The members of a tar archive, or of several that were joined, in their order. It throws InputError where
/// the archive is damaged or cut short.
class TarReader {
 public:
  /// `stream` is decompressed already.
  explicit TarReader(ByteStream stream);
  TarReader(const TarReader&) = delete;
  TarReader& operator=(const TarReader&) = delete;
  ~TarReader() = default;

  std::optional<TarMember> next_member();
  /// The bytes of that member, which last until the next.
  ByteStream contents();

 private:
  class Contents;

  /// Throws if libarchive has failed.
  void check(std::ptrdiff_t status) const;

  ByteStream stream_;
  /// What the stream has thrown, which must not pass through libarchive.
  std::exception_ptr stream_fault_;
  std::unique_ptr<archive, int (*)(archive*)> archive_;
};

}  // namespace psidx::detail
