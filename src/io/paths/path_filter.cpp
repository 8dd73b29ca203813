#include "psidx/input/path_filter.hpp"

#include <algorithm>

#include "io/paths/glob.hpp"

namespace psidx {

using detail::Glob;

PathFilter& PathFilter::include(std::string_view glob) {
  if (glob.starts_with('!')) return exclude(glob.substr(1));
  rules_.push_back({std::make_shared<const Glob>(glob, Glob::Dialect::ripgrep), true, std::string(glob)});
  return *this;
}

PathFilter& PathFilter::exclude(std::string_view glob) {
  rules_.push_back({std::make_shared<const Glob>(glob, Glob::Dialect::ripgrep), false, std::string(glob)});
  return *this;
}

std::vector<std::string> PathFilter::globs() const {
  std::vector<std::string> texts;
  texts.reserve(rules_.size());
  for (const Rule& rule : rules_) texts.push_back((rule.includes ? "" : "!") + rule.text);
  return texts;
}

bool PathFilter::only_excludes() const { return std::ranges::none_of(rules_, &Rule::includes); }

template <class Matches>
std::optional<bool> PathFilter::verdict(Matches matches) const {
  for (auto rule = rules_.rbegin(); rule != rules_.rend(); ++rule) {
    if (matches(*rule->glob)) return rule->includes;
  }
  return std::nullopt;
}

std::optional<bool> PathFilter::verdict_on(std::string_view path, bool is_folder) const {
  detail::PathParts parts = detail::split_path(path);
  // A ".." is no folder's name, though ".*" would match it.
  parts.erase(parts.begin(), std::ranges::find_if(parts, [](std::string_view part) { return part != ".."; }));
  if (parts.empty()) return std::nullopt;
  for (std::size_t count = 1; count < parts.size(); ++count) {
    const auto folder = std::span(parts).first(count);
    if (verdict([&](const Glob& glob) { return glob.matches_end(folder, true); }) == false) return false;
  }
  return verdict([&](const Glob& glob) { return glob.matches_end(parts, is_folder); });
}

bool PathFilter::admits(std::string_view path) const {
  return empty() || verdict_on(path, false).value_or(only_excludes());
}

bool PathFilter::excludes(std::string_view path, bool is_folder) const {
  return verdict_on(path, is_folder) == false;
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
    if (!verdict(matches).value_or(is_folder || only_excludes())) return false;
  }
  return true;
}

bool PathFilter::admits_entry(std::string_view root, std::string_view path, bool is_folder) const {
  if (empty()) return true;
  const detail::PathParts parts = detail::split_path(path);
  const auto below_root = std::span(parts).subspan(std::min(detail::split_path(root).size(), parts.size()));
  const auto matches = [&](const Glob& glob) {
    return glob.matches(below_root, is_folder) || glob.matches(parts, is_folder);
  };
  return verdict(matches).value_or(is_folder || only_excludes());
}

}  // namespace psidx
