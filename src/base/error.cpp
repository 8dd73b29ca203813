#include "psidx/error.hpp"

namespace psidx {

Error::Error(const Message& message)
    : std::runtime_error(message.text()), message_(std::make_shared<const Message>(message)) {}

}  // namespace psidx
