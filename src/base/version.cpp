#include "psidx/version.hpp"

namespace psidx {

std::string_view version() { return PSIDX_VERSION; }

}  // namespace psidx
