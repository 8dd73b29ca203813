#pragma once

#include <list>
#include <optional>
#include <string>
#include <vector>

#include "server/answer.hpp"
#include "server/guard.hpp"

namespace psidx::server {

/// Leads each address to the page, to the list of indexes, or to a query. Any thread may use it.
class Site {
 public:
  /// Opens the indexes. Throws Error.
  Site(const std::vector<std::string>& paths, const OpenOptions& opening, Guard guard,
       QuerySettings settings);

  /// These two are as in HttpSettings.
  std::optional<HttpResponse> screen(const HttpRequest& request) const;
  HttpResponse answer(const HttpRequest& request);

 private:
  HttpResponse route(const HttpRequest& request);
  HttpResponse page_file(std::string_view name) const;
  HttpResponse list_indexes();

  std::list<ServedIndex> indexes_;
  Guard guard_;
  QuerySettings settings_;
};

}  // namespace psidx::server
