#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "psidx/input/notice.hpp"

namespace psidx {

enum class LineFormat {
  plain,  ///< Every line that holds more than white space.
  exact,  ///< Every line, blank or not, with the spaces around it.
};

/// Streams the lines of a list, such as names or patterns, whatever its compression, mark and line ends.
///
/// Throws IoError and InputError, which name the file and the line.
class LineReader {
 public:
  /// The path "-" is standard input. `encoding` is as in InputOptions.
  explicit LineReader(const std::string& path, LineFormat format = LineFormat::plain,
                      const std::string& encoding = {}, NoticeHandler on_notice = {});
  LineReader(LineReader&&) noexcept;
  LineReader& operator=(LineReader&&) noexcept;
  ~LineReader();

  /// The next line, without its end and, unless `exact`, the spaces and tabs around it. It lasts until the
  /// next call.
  std::optional<std::string_view> next();

  /// "PATH:LINE" of the line last read, to start a message with.
  std::string place() const;

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace psidx
