#include "io/stream/spool.hpp"

#include <span>

#include "base/progress_polling.hpp"
#include "store/scratch_file.hpp"

namespace psidx::detail {

Spool::Spool(const std::filesystem::path& folder)
    : folder_(folder.empty() ? system_scratch_folder() : folder) {}

FileExtent Spool::add(ByteStream& stream) {
  if (!file_) file_ = std::make_shared<const Descriptor>(create_scratch_file(folder_));
  const std::uint64_t start = size_;
  for (auto bytes = stream.peek(); !bytes.empty(); bytes = stream.peek()) {
    file_->write(std::as_bytes(std::span(bytes)), scratch_file_name(folder_));
    size_ += bytes.size();
    stream.skip(bytes.size());
    poll_progress();
  }
  return {file_, start, size_ - start};
}

}  // namespace psidx::detail
