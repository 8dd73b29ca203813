/// Who may ask. An index holds all of its text, and both other users and other sites can reach loopback.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "server/exchange.hpp"

namespace psidx::server {

/// 128 bits from the system, in hexadecimal.
std::string random_token();

enum class AddressKind : std::uint8_t { none, loopback, other };
/// Of IPv4 or IPv6 in digits.
AddressKind kind_of_address(const std::string& text);

class Guard {
 public:
  /// With no token, anyone may ask. `hosts` are names that a request may give beside those of loopback. A
  /// server that `is_public` also answers to any address in digits, and to the machine's name.
  Guard(std::optional<std::string> token, std::vector<std::string> hosts, bool is_public);

  /// The page's scripts cannot bear the token, so they lie in the folder of this name, which only the page
  /// tells. It is random, and opens nothing else.
  const std::string& page_folder() const { return page_folder_; }

  /// Throws Refusal or ArgumentError.
  void check(const HttpRequest& request) const;

 private:
  bool is_own_host(std::string_view header) const;
  bool bears_token(const HttpRequest& request) const;

  std::optional<std::string> token_;
  std::vector<std::string> hosts_;
  bool is_public_;
  std::string page_folder_ = random_token();
};

}  // namespace psidx::server
