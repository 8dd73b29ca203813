#include "server/site.hpp"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <new>
#include <utility>

#include "server/arguments.hpp"
#include "server/page_files.hpp"

namespace psidx::server {
namespace {

std::string_view content_type_of(std::string_view name) {
  if (name.ends_with(".html")) return "text/html; charset=utf-8";
  if (name.ends_with(".css")) return "text/css; charset=utf-8";
  return name.ends_with(".svg") ? "image/svg+xml" : "text/javascript; charset=utf-8";
}

/// For the exception that is being handled.
HttpResponse response_to_failure() {
  try {
    throw;
  } catch (const Refusal& refusal) {
    return error_response(refusal.status(), refusal.what());
  } catch (const ArgumentError& error) {
    return error_response(Status::bad_request, error.what());
  } catch (const std::bad_alloc&) {
    return error_response(Status::unavailable, "the server is out of memory");
  } catch (const std::exception& error) {
    return error_response(Status::unavailable, error.what());
  }
}

}  // namespace

Site::Site(const std::vector<std::string>& paths, const OpenOptions& opening, Guard guard,
           QuerySettings settings)
    : guard_(std::move(guard)), settings_(settings) {
  for (const std::string& path : paths) {
    const std::string& name = indexes_.emplace_back(path, opening).name();
    if (std::ranges::count(indexes_, name, &ServedIndex::name) > 1) {
      throw ArgumentError(path + ": another index is also named '" + name +
                          "'; serve one of them through a link of another name");
    }
  }
}

std::optional<HttpResponse> Site::screen(const HttpRequest& request) const {
  try {
    guard_.check(request);
    return std::nullopt;
  } catch (const std::exception&) {
    return response_to_failure();
  }
}

HttpResponse Site::answer(const HttpRequest& request) {
  try {
    return route(request);
  } catch (const std::exception&) {
    return response_to_failure();
  }
}

HttpResponse Site::route(const HttpRequest& request) {
  const std::vector<std::string> path = path_of(request.target);
  if (path.empty()) return page_file("index.html");
  if (path.size() == 2 && path[0] == guard_.page_folder()) return page_file(path[1]);
  if (path.size() == 2 && path[0] == "api" && path[1] == "indexes") return list_indexes();
  if (path.size() != 3 || path[0] != "api")
    throw Refusal(Status::not_found, "the server has only /, /api/indexes and /api/NAME/QUERY");
  const auto served = std::ranges::find(indexes_, path[1], &ServedIndex::name);
  if (served == indexes_.end())
    throw Refusal(Status::not_found, "no index is named '" + path[1] + "'; /api/indexes lists them");
  if (path[2] == "queries") return {Status::ok, describe_queries(served->current()->index)};
  return {Status::ok, answer_query(*served, path[2], request, settings_)};
}

HttpResponse Site::page_file(std::string_view name) const {
  const std::span<const PageFile> files = page_files();
  const auto file = std::ranges::find(files, name, &PageFile::name);
  if (file == files.end()) throw Refusal(Status::not_found, "the page has no such file");
  std::string text(file->text);
  if (name.ends_with(".html")) boost::replace_all(text, "PAGE_FOLDER", guard_.page_folder());
  return {Status::ok, std::move(text), content_type_of(name)};
}

HttpResponse Site::list_indexes() {
  std::string rows;
  for (ServedIndex& served : indexes_) rows += (rows.empty() ? "" : ",") + served.current()->info;
  return {Status::ok, R"({"rows":[)" + rows + "]}\n"};
}

}  // namespace psidx::server
