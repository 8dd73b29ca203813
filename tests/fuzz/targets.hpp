#pragma once

/// Each target takes any bytes, and returns unless psidx crashes, hangs, throws what is no psidx::Error, or
/// breaks a promise that the target checks.

#include <string>
#include <string_view>

#include "store/descriptor.hpp"

namespace psidx::fuzz {

/// The first byte picks the reader, the second its encoding, and the rest is the file.
void readers(std::string_view input);

/// The input is a region.
void regions(std::string_view input);

/// The first byte picks a sample file, and the rest is damage to it, as `damaged` reads it.
void stored_files(std::string_view input);

/// Throws std::logic_error, which no target catches.
void expect(bool holds, const char* promise);

/// A file with a path, that touches no disk.
class MemoryFile {
 public:
  explicit MemoryFile(std::string_view bytes);
  [[nodiscard]] std::string path() const;

 private:
  detail::Descriptor file_;
};

}  // namespace psidx::fuzz
