/// The adapter: from a request's parameters to a run of any query, and from its rows to JSON.
#pragma once

#include <chrono>
#include <string>
#include <string_view>

#include "server/exchange.hpp"
#include "server/served_index.hpp"

namespace psidx::server {

struct QuerySettings {
  unsigned threads = 0;
  std::chrono::duration<double> timeout{30};
};

/// `{"rows": [...], "more": false, "notes": [...]}`. Throws Error, with options spelled as parameters.
std::string answer_query(ServedIndex& served, std::string_view query, const HttpRequest& asked,
                         const QuerySettings& settings);

/// What a form needs: the queries and parameters that suit the index, its kept fields, and bits of its text.
std::string describe_queries(const service::AnyIndex& index);

}  // namespace psidx::server
