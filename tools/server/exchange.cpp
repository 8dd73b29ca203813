#include "server/exchange.hpp"

#include "service/format/escape.hpp"

namespace psidx::server {

HttpResponse error_response(Status status, std::string_view cause) {
  service::Buffer body;
  body.append(R"({"error":)");
  service::append_json_string(body, cause);
  body.append("}\n");
  return {status, std::string(body.view())};
}

}  // namespace psidx::server
