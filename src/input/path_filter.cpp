#include "psidx/input/path_filter.hpp"

#include <algorithm>

#include "input/glob.hpp"

namespace psidx {

using detail::Glob;

PathFilter& PathFilter::include(std::string_view glob) {
  if (glob.starts_with('!')) return exclude(glob.substr(1));
  rules_.push_back({std::make_shared<const Glob>(glob, Glob::Dialect::ripgrep), true});
  return *this;
}

PathFilter& PathFilter::exclude(std::string_view glob) {
  rules_.push_back({std::make_shared<const Glob>(glob, Glob::Dialect::ripgrep), false});
  return *this;
}

template <class Matches>
bool PathFilter::decide(bool is_folder, Matches matches) const {
  for (auto rule = rules_.rbegin(); rule != rules_.rend(); ++rule) {
    if (matches(*rule->glob)) return rule->includes;
  }
  return is_folder || std::ranges::none_of(rules_, &Rule::includes);
}

bool PathFilter::admits(std::string_view path) const {
  if (empty()) return true;
  const detail::PathParts parts = detail::split_path(path);
  for (std::size_t count = 1; count < parts.size(); ++count) {
    const auto folder = std::span(parts).first(count);
    if (!decide(true, [&](const Glob& glob) { return glob.matches_end(folder, true); })) return false;
  }
  return decide(false, [&](const Glob& glob) { return glob.matches_end(parts, false); });
}

bool PathFilter::admits(std::string_view path, std::size_t depth) const {
  if (empty()) return true;
  const detail::PathParts parts = detail::split_path(path);
  for (std::size_t count = 1; count <= parts.size(); ++count) {
    const bool is_folder = count < parts.size();
    const auto matches = [&](const Glob& glob) {
      for (std::size_t root = 0; root <= depth && root < count; ++root) {
        if (glob.matches(std::span(parts).subspan(root, count - root), is_folder)) return true;
      }
      return false;
    };
    if (!decide(is_folder, matches)) return false;
  }
  return true;
}

bool PathFilter::admits_entry(std::string_view root, std::string_view path, bool is_folder) const {
  if (empty()) return true;
  const detail::PathParts parts = detail::split_path(path);
  const auto below_root = std::span(parts).subspan(std::min(detail::split_path(root).size(), parts.size()));
  return decide(is_folder, [&](const Glob& glob) {
    return glob.matches(below_root, is_folder) || glob.matches(parts, is_folder);
  });
}

}  // namespace psidx
