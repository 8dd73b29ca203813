#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

namespace psidx::detail {

struct ControlGroup {
  std::filesystem::path folder;
  /// 1 or 2. The versions name their files differently.
  int version = 0;
};

/// The groups whose limits on `controller`, such as "cpu" or "memory", hold for this process: its own, and
/// all their ancestors. In a container some of the folders do not exist. `root` holds "proc" and "sys".
std::vector<ControlGroup> control_groups(const std::filesystem::path& root, std::string_view controller);

}  // namespace psidx::detail
