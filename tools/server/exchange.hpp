/// A request and its answer, apart from how they travel.
#pragma once

#include <chrono>
#include <cstdint>
#include <stop_token>
#include <string>
#include <string_view>

#include "psidx/error.hpp"

namespace psidx::server {

enum class Status : std::uint16_t {
  ok = 200,
  bad_request = 400,
  unauthorized = 401,
  not_found = 404,
  too_large = 413,
  unavailable = 503,
};

struct HttpRequest {
  std::string method;
  /// The path and the query string, still encoded.
  std::string target;
  /// Each header is empty if it is missing. So is `host` if there are several.
  std::string host;
  std::string authorization;
  std::string fetch_site;
  std::string content_type;
  std::string body = {};
  /// When all of it had come.
  std::chrono::steady_clock::time_point arrival = {};
  /// Requested when the client has gone, memory is short, or the server ends.
  std::stop_token stop = {};
};

struct HttpResponse {
  Status status = Status::ok;
  std::string body;
  std::string_view content_type = "application/json";
};

/// `{"error": cause}`.
HttpResponse error_response(Status status, std::string_view cause);

/// An error that has a status of its own. Any other that a request causes is a `bad_request`.
class Refusal : public Error {
 public:
  Refusal(Status status, const Message& cause) : Error(cause), status_(status) {}
  Status status() const { return status_; }

 private:
  Status status_;
};

}  // namespace psidx::server
