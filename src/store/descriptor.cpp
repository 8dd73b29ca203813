#include "store/descriptor.hpp"

#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "base/progress_polling.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {

void throw_system_error(const Message& name, std::string_view action) {
  const std::string cause = std::generic_category().message(errno);
  throw IoError(name + ": cannot " + action + ": " + cause);
}

Descriptor::~Descriptor() {
  if (is_open()) ::close(number_);
}

void Descriptor::close(const Message& name) {
  if (::close(std::exchange(number_, -1)) != 0 && errno != EINTR) throw_system_error(name, "write");
}

void Descriptor::write(std::span<const std::byte> bytes, const Message& name) const {
  constexpr std::size_t most_between_polls = std::size_t{1} << 24;
  while (!bytes.empty()) {
    poll_progress();
    const ssize_t written = ::write(number_, bytes.data(), std::min(bytes.size(), most_between_polls));
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) throw_system_error(name, "write");
    bytes = bytes.subspan(static_cast<std::size_t>(written));
  }
}

}  // namespace psidx::detail
