// The setters of command.hpp: typed text to values.

#include <limits>

#include "frame/command.hpp"
#include "service/declaration.hpp"

namespace psidx::cli {
namespace {

template <class Integer>
Setter store_integer(Integer& target, Integer least = std::numeric_limits<Integer>::min(),
                     Integer most = std::numeric_limits<Integer>::max()) {
  return [&target, least, most](const std::string& typed) {
    target = service::parse_integer(typed, least, most);
  };
}

}  // namespace

Setter store(std::string& target) {
  return [&target](const std::string& typed) { target = typed; };
}

Setter store(std::vector<std::string>& target) {
  return [&target](const std::string& typed) { target.push_back(typed); };
}

Setter store(std::uint64_t& target) { return store_integer(target); }
Setter store(std::int64_t& target) { return store_integer(target); }
Setter store(unsigned& target) { return store_integer(target); }

Setter store_between(std::uint64_t& target, std::uint64_t least, std::uint64_t most) {
  return store_integer(target, least, most);
}

Setter store_size(std::uint64_t& target) {
  return [&target](const std::string& typed) { target = service::parse_size(typed); };
}

}  // namespace psidx::cli
