#include "io/stream/notices.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace psidx::detail {

void Notices::add(Severity severity, std::string_view place, const Message& text) {
  const auto kind =
      std::ranges::find_if(kinds_, [&](const Kind& known) { return known.text.text() == text.text(); });
  if (kind != kinds_.end()) {
    ++kind->others;
  } else {
    kinds_.push_back({severity, std::string(place), text});
  }
}

void Notices::flush() {
  while (handler_ && flushed_ < kinds_.size()) {
    const Kind& kind = kinds_[flushed_++];
    const std::string others = kind.others == 0 ? "" : fmt::format(" (and {} more like it)", kind.others);
    handler_(kind.severity, kind.place + ": " + kind.text + others);
  }
}

}  // namespace psidx::detail
