#pragma once

#include <memory>
#include <stdexcept>

#include "psidx/message.hpp"

namespace psidx {

/// The family of all that psidx throws. `what()` is one line: the file, the place, the cause and any remedy.
class Error : public std::runtime_error {
 public:
  explicit Error(const Message& message);

  /// `what()`, with the options that it names as data.
  [[nodiscard]] const Message& message() const { return *message_; }

 private:
  /// Shared, so that copying an exception cannot throw.
  std::shared_ptr<const Message> message_;
};

/// The system refused to open, read or write a file.
class IoError : public Error {
 public:
  using Error::Error;
};

/// An input does not parse, is cut short, or is past a limit.
class InputError : public Error {
 public:
  using Error::Error;
};

/// A file is not the psidx file that was asked for: damaged, newer, of another kind, or none at all.
class FormatError : public Error {
 public:
  using Error::Error;
};

/// The caller asked for something that cannot be: an empty pattern, an unknown record, a row out of range.
class ArgumentError : public Error {
 public:
  using Error::Error;
};

/// The work does not fit in the memory that it was given.
class MemoryError : public Error {
 public:
  using Error::Error;
};

}  // namespace psidx
