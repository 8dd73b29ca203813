#include "record_files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <utility>
#include <vector>

#include "psidx/error.hpp"

namespace psidx::cli {
namespace {

constexpr int folder_flags = O_RDONLY | O_DIRECTORY | O_CLOEXEC;

std::vector<std::string> harmless_parts(std::string_view name) {
  std::vector<std::string> parts;
  while (!name.empty()) {
    std::string part(name.substr(0, name.find('/')));
    name.remove_prefix(std::min(part.size() + 1, name.size()));
    std::ranges::replace(part, '\0', '_');
    if (!part.empty() && part != ".") parts.push_back(part == ".." ? "__" : part);
  }
  if (parts.empty()) parts.emplace_back("_");
  return parts;
}

}  // namespace

RecordFiles::RecordFiles(std::string folder) : folder_(std::move(folder)), path_(folder_) {
  std::error_code error;
  std::filesystem::create_directories(folder_, error);
  if (error) throw IoError(folder_ + ": cannot make the folder: " + error.message());
  root_ = open(folder_.c_str(), folder_flags);
  if (root_ < 0) fail("open the folder");
}

RecordFiles::~RecordFiles() {
  if (!leaf_.empty()) unlinkat(parent_, leaf_.c_str(), 0);
  for (const int descriptor : {file_, parent_, root_}) {
    if (descriptor >= 0) ::close(descriptor);
  }
}

void RecordFiles::create(std::string_view name) {
  const std::vector<std::string> parts = harmless_parts(name);
  path_ = folder_;
  parent_ = openat(root_, ".", folder_flags);
  if (parent_ < 0) fail("open the folder");
  for (std::size_t i = 0; i + 1 < parts.size(); ++i) enter(parts[i]);
  path_ += '/' + parts.back();
  file_ = openat(parent_, parts.back().c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file_ < 0 && errno == EEXIST) {
    throw IoError(path_ + ": exists, and --to never writes over a file; choose an empty folder");
  }
  if (file_ < 0) fail("create");
  leaf_ = parts.back();
}

void RecordFiles::enter(const std::string& subfolder) {
  path_ += '/' + subfolder;
  if (mkdirat(parent_, subfolder.c_str(), 0777) != 0 && errno != EEXIST) fail("make the folder");
  const int inner = openat(parent_, subfolder.c_str(), folder_flags | O_NOFOLLOW);
  if (inner < 0) fail("enter the folder (links are not followed)");
  ::close(std::exchange(parent_, inner));
}

void RecordFiles::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(file_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail("write");
    bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(written, 0)));
  }
}

void RecordFiles::close() {
  if (::close(std::exchange(file_, -1)) != 0 && errno != EINTR) fail("write");
  leaf_.clear();
  ::close(std::exchange(parent_, -1));
}

void RecordFiles::fail(std::string_view action) const {
  const std::string cause = std::generic_category().message(errno);
  throw IoError(path_ + ": cannot " + std::string(action) + ": " + cause);
}

}  // namespace psidx::cli
