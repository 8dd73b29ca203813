#include "store/scratch_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <system_error>

#include "base/format_message.hpp"
#include "store/atomic_file.hpp"

namespace psidx::detail {

std::filesystem::path system_scratch_folder() {
  std::error_code error;
  const std::filesystem::path folder = std::filesystem::temp_directory_path(error);
  return error ? "." : folder;
}

Descriptor create_scratch_file(const std::filesystem::path& folder) {
  Descriptor file(open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR));
  if (file.is_open()) return file;
  const DeferredSignals until_unlinked;
  std::string name = folder / ".psidx-XXXXXX";
  file = Descriptor(mkostemp(name.data(), O_CLOEXEC));
  if (!file.is_open()) throw_system_error(scratch_file_name(folder), "create");
  unlink(name.c_str());
  return file;
}

Message scratch_file_name(const std::filesystem::path& folder) {
  return message("a temporary file in {} (see {})", folder.string(), option("tmp"));
}

}  // namespace psidx::detail
