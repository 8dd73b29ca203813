#include "server/guard.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <netinet/in.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/predicate.hpp>
#include <random>
#include <utility>

#include "server/arguments.hpp"

namespace psidx::server {
namespace {

/// Its time depends on the lengths alone.
bool is_secret(std::string_view given, std::string_view secret) {
  volatile std::size_t difference = given.size() ^ secret.size();
  for (std::size_t i = 0; i < given.size(); ++i)
    difference = difference | static_cast<unsigned char>(given[i] ^ secret[i % secret.size()]);
  return difference == 0;
}

}  // namespace

std::string random_token() {
  std::random_device system("/dev/urandom");
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", system(), system(), system(), system());
}

AddressKind kind_of_address(const std::string& text) {
  constexpr unsigned loopback_network = 127;
  const auto kind = [](bool is_loopback) { return is_loopback ? AddressKind::loopback : AddressKind::other; };
  if (in_addr v4{}; ::inet_pton(AF_INET, text.c_str(), &v4) == 1)
    return kind(ntohl(v4.s_addr) >> 24 == loopback_network);
  if (in6_addr v6{}; ::inet_pton(AF_INET6, text.c_str(), &v6) == 1) return kind(IN6_IS_ADDR_LOOPBACK(&v6));
  return AddressKind::none;
}

Guard::Guard(std::optional<std::string> token, std::vector<std::string> hosts, bool is_public)
    : token_(std::move(token)), hosts_(std::move(hosts)), is_public_(is_public) {
  hosts_.emplace_back("localhost");
  if (std::array<char, 256> name{}; is_public && ::gethostname(name.data(), name.size() - 1) == 0)
    hosts_.emplace_back(name.data());
}

/// A site can point a name of its own at this machine, and then read the answers. Any port will do, since a
/// tunnel may change it.
bool Guard::is_own_host(std::string_view header) const {
  std::string_view name = header;
  if (const std::size_t colon = name.find_last_not_of("0123456789");
      colon < name.size() && name[colon] == ':')
    name = name.substr(0, colon);
  if (name.starts_with('[') && name.ends_with(']')) name = name.substr(1, name.size() - 2);
  const AddressKind kind = kind_of_address(std::string(name));
  return kind == AddressKind::loopback || (kind == AddressKind::other && is_public_) ||
         std::ranges::any_of(hosts_, [&](const std::string& own) { return boost::iequals(name, own); });
}

bool Guard::bears_token(const HttpRequest& request) const {
  constexpr std::string_view scheme = "Bearer ";
  if (!token_) return false;
  if (boost::istarts_with(request.authorization, scheme))
    return is_secret(std::string_view(request.authorization).substr(scheme.size()), *token_);
  const Arguments arguments = arguments_in_address(request.target);
  const auto token = std::ranges::find(arguments, "token", &Argument::name);
  return token != arguments.end() && is_secret(token->value, *token_);
}

void Guard::check(const HttpRequest& request) const {
  if (!is_own_host(request.host))
    throw ArgumentError(
        "the request's Host is not this server's; 'psidx serve --allow-host NAME' adds a name");
  const std::vector<std::string> path = path_of(request.target);
  const bool is_page_file = path.size() == 2 && is_secret(path[0], page_folder_);
  if (token_ && !is_page_file && !bears_token(request)) {
    throw Refusal(Status::unauthorized,
                  "the token is missing or wrong; use the whole address that 'psidx serve' printed");
  }
  // Another site could not read an answer, but could time it. A link may lead to the page.
  if (!path.empty() && (request.fetch_site == "cross-site" || request.fetch_site == "same-site"))
    throw ArgumentError("another site's page may not query this server");
  if (request.method != "GET" && request.method != "POST")
    throw ArgumentError("the method must be GET or POST");
}

}  // namespace psidx::server
