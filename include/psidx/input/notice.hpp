#pragma once

#include <functional>
#include <string_view>

namespace psidx {

enum class Severity {
  note,     ///< A choice that was made for the user, such as the format taken.
  warning,  ///< Something was skipped or changed, or may not be what was meant.
};

/// Receives what psidx has to say short of an error, a line at a time. An empty handler hears nothing.
/// A message may quote names and paths as they are: escape it before it reaches a terminal.
using NoticeHandler = std::function<void(Severity, std::string_view message)>;

}  // namespace psidx
