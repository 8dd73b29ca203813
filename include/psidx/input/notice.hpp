#pragma once

#include <functional>

#include "psidx/message.hpp"

namespace psidx {

enum class Severity {
  note,     ///< A choice that was made for the user, such as the format taken.
  warning,  ///< Something was skipped or changed, or may not be what was meant.
};

/// Receives what psidx has to say short of an error, a line at a time. An empty handler hears nothing.
/// A handler may take the message as a `std::string_view`.
/// A message may quote names and paths as they are: escape it before it reaches a terminal.
using NoticeHandler = std::function<void(Severity, const Message& message)>;

}  // namespace psidx
