#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "psidx/input/notice.hpp"

namespace psidx {

/// Streams whole numbers that are separated by white space, commas or semicolons, on lines of any length,
/// whatever the file's compression, mark and line ends. They may be one list in square brackets, or floats
/// with no fraction under '#' comments, as NumPy saves them.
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
  /// The values of a permutation, or of a function if they `may_repeat`. Refuses a table, whose columns would
  /// be mixed: for a permutation one of two columns, since a wider one is rather a long list that wraps.
  std::vector<std::uint64_t> read_mapping(bool may_repeat);

  /// What messages call the file.
  const std::string& name() const;
  /// "NAME:LINE" of the number last read, to start a message with.
  std::string place() const;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace psidx
