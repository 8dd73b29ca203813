#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "psidx/input/notice.hpp"

namespace psidx {

/// Streams whole numbers that are separated by white space or commas, on lines of any length, whatever the
/// file's compression, mark and line ends.
///
/// Throws IoError and InputError, which name the file and the line.
class IntegerReader {
 public:
  /// The path "-" is standard input.
  explicit IntegerReader(const std::string& path, NoticeHandler on_notice = {});
  IntegerReader(IntegerReader&&) noexcept;
  IntegerReader& operator=(IntegerReader&&) noexcept;
  ~IntegerReader();

  std::optional<std::uint64_t> next();

  /// What messages call the file.
  const std::string& name() const;
  /// "NAME:LINE" of the number last read, to start a message with.
  std::string place() const;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace psidx
