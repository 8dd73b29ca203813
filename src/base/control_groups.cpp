#include "base/control_groups.hpp"

#include <fstream>
#include <string>

namespace psidx::detail {

std::vector<ControlGroup> control_groups(const std::filesystem::path& root, std::string_view controller) {
  std::vector<ControlGroup> groups;
  std::ifstream lines(root / "proc/self/cgroup");
  for (std::string id, controllers, group;
       std::getline(lines, id, ':') && std::getline(lines, controllers, ':') && std::getline(lines, group);) {
    const int version = controllers.empty() ? 2 : 1;
    const std::string listed = ',' + std::string(controller) + ',';
    if (version == 1 && (',' + controllers + ',').find(listed) == std::string::npos) continue;
    const std::filesystem::path mount = root / "sys/fs/cgroup" / (version == 1 ? controller : "");
    for (auto level = std::filesystem::path(group).relative_path();; level = level.parent_path()) {
      groups.push_back({mount / level, version});
      if (level.empty()) break;
    }
  }
  return groups;
}

}  // namespace psidx::detail
