#pragma once

/// Each target takes any bytes, and returns unless psidx crashes, hangs, throws what is no psidx::Error, or
/// breaks a promise that the target checks.

#include <map>
#include <string>
#include <string_view>

#include "store/descriptor.hpp"

namespace psidx::fuzz {

/// Registers a target, from its own file: `const Target regions_target("regions", regions);`.
/// Its seeds are in the folder of that name under cases/.
class Target {
 public:
  using Function = void (*)(std::string_view input);

  Target(const char* name, Function function) noexcept { all().emplace(name, function); }

  static std::map<std::string, Function>& all();
};

/// Throws std::logic_error, which no target catches.
void expect(bool holds, const char* promise);

/// A file with a path, that touches no disk.
class MemoryFile {
 public:
  explicit MemoryFile(std::string_view bytes);
  [[nodiscard]] std::string path() const;

 private:
  detail::Descriptor file_;
};

}  // namespace psidx::fuzz
