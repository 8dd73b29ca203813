/// HTTP/1.1, within `limits`. One thread moves all bytes and never waits for a client, and others answer.
///
/// Its source alone includes Boost.Beast, which is slow to compile.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "server/exchange.hpp"

namespace psidx::server {

struct HttpSettings {
  /// IPv4 or IPv6, in digits.
  std::string address;
  /// 0 for a free one.
  std::uint16_t port = 0;

  /// Gets the port, once connections and signals are taken.
  std::function<void(std::uint16_t)> on_listening = {};
  /// May refuse a request by its headers, so that its body is never held. It must be quick.
  std::function<std::optional<HttpResponse>(const HttpRequest&)> screen = {};
  /// Runs on several threads at once, and does not throw.
  std::function<HttpResponse(const HttpRequest&)> answer = {};
  /// Asked ten times a second while a query runs long. Each time that it is so, the oldest is stopped.
  std::function<bool()> is_memory_short = {};
};

/// Returns after SIGINT or SIGTERM. Throws IoError if it cannot listen.
void serve_http(const HttpSettings& settings);

}  // namespace psidx::server
