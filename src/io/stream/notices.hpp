#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "psidx/input/notice.hpp"

namespace psidx::detail {

/// Gathers notices so that ten thousand files with one fault make one line: the first place, and a count.
class Notices {
 public:
  explicit Notices(NoticeHandler handler) : handler_(std::move(handler)) {}

  /// Notices are alike when their `text` is.
  void note(std::string_view place, const Message& text) { add(Severity::note, place, text); }
  void warn(std::string_view place, const Message& text) { add(Severity::warning, place, text); }

  /// Hands over each kind of notice that has not been handed over yet.
  void flush();

 private:
  struct Kind {
    Severity severity;
    std::string place;
    Message text;
    std::uint64_t others = 0;
  };

  void add(Severity severity, std::string_view place, const Message& text);

  NoticeHandler handler_;
  std::vector<Kind> kinds_;
  std::size_t flushed_ = 0;
};

}  // namespace psidx::detail
