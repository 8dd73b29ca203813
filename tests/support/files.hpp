#pragma once

#include <string>
#include <string_view>

namespace psidx::test {

std::string read_file(const std::string& path);

/// Replaces the file, and makes its folders if need be.
void write_file(const std::string& path, std::string_view bytes);

/// A new, empty folder that goes, with all in it, when this does.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  const std::string& path() const { return path_; }
  std::string path(std::string_view name) const { return path_ + '/' + std::string(name); }

  /// Returns the file's path.
  std::string write(std::string_view name, std::string_view bytes) const;
  std::string read(std::string_view name) const { return read_file(path(name)); }

 private:
  std::string path_;
};

}  // namespace psidx::test
