/// A request's parameters, from its address and from its body.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "server/exchange.hpp"

namespace psidx::server {

/// A value is text, as it would be typed. A list is its name repeated.
struct Argument {
  std::string name;
  std::string value;
};
using Arguments = std::vector<Argument>;

// These throw ArgumentError.

/// The parts of a target's path, between its slashes.
std::vector<std::string> path_of(std::string_view target);
Arguments arguments_in_address(std::string_view target);
/// Those of the address, and then those of the body: a JSON object, or a form.
Arguments arguments_of(const HttpRequest& request);

std::string percent_encoded(std::string_view bytes);

}  // namespace psidx::server
