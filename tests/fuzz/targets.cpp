#include "fuzz/targets.hpp"

#include <sys/mman.h>

#include <stdexcept>

namespace psidx::fuzz {

std::map<std::string, Target::Function>& Target::all() {
  static std::map<std::string, Function> targets;
  return targets;
}

void expect(bool holds, const char* promise) {
  if (!holds) throw std::logic_error(promise);
}

MemoryFile::MemoryFile(std::string_view bytes) : file_(memfd_create("psidx", MFD_CLOEXEC)) {
  expect(file_.is_open(), "a file can be made in memory");
  file_.write(std::as_bytes(std::span(bytes)), path());
}

std::string MemoryFile::path() const { return "/proc/self/fd/" + std::to_string(file_.number()); }

}  // namespace psidx::fuzz
