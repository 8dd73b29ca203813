#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>

#include "io/stream/byte_stream.hpp"

namespace psidx::detail {

/// Keeps bytes that come only once, as those of a pipe or an archive do, in a file that has no name.
class Spool {
 public:
  /// An empty `folder` stands for the system's temporary one.
  explicit Spool(const std::filesystem::path& folder);

  /// Takes the rest of `stream`. The copy may outlive the spool.
  FileExtent add(ByteStream& stream);

 private:
  std::filesystem::path folder_;
  std::shared_ptr<const Descriptor> file_;
  std::uint64_t size_ = 0;
};

}  // namespace psidx::detail
