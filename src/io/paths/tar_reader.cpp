#include "io/paths/tar_reader.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>

#include <new>
#include <string_view>
#include <utility>

#include "io/stream/file_name.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

constexpr std::size_t tar_block_bytes = 512;

std::unique_ptr<archive, int (*)(archive*)> new_tar_handle() {
  std::unique_ptr<archive, int (*)(archive*)> handle(archive_read_new(), archive_read_free);
  if (!handle || archive_read_support_format_tar(handle.get()) != ARCHIVE_OK) throw std::bad_alloc();
  return handle;
}

TarMember::Type type_of_member(archive_entry* entry) {
  using enum TarMember::Type;
  if (archive_entry_hardlink(entry) != nullptr) return hard_link;
  switch (archive_entry_filetype(entry)) {
    case AE_IFREG: return file;
    case AE_IFDIR: return folder;
    case AE_IFLNK: return symbolic_link;
    default: return special;
  }
}

}  // namespace

bool is_tar(ByteStream& stream) {
  if (const std::string extension = extension_of(stream.name()); extension == "tar" || extension == "tgz")
    return true;
  const std::string_view header = stream.peek(tar_block_bytes).substr(0, tar_block_bytes);
  // Every header has zero bytes, but libarchive would take a block of nothing else for an empty archive.
  if (header.starts_with('\0') || header.find('\0') == std::string_view::npos) return false;
  return archive_read_open_memory(new_tar_handle().get(), header.data(), header.size()) == ARCHIVE_OK;
}

class TarReader::Contents final : public ByteSource {
 public:
  explicit Contents(const TarReader& reader) : reader_(&reader) {}

  std::size_t read(std::span<char> room) override {
    const la_ssize_t count = archive_read_data(reader_->archive_.get(), room.data(), room.size());
    reader_->check(count < 0 ? ARCHIVE_FATAL : ARCHIVE_OK);
    return count;
  }

 private:
  const TarReader* reader_;
};

TarReader::TarReader(ByteStream stream) : stream_(std::move(stream)), archive_(new_tar_handle()) {
  const auto supply = [](archive* /*handle*/, void* self, const void** start) -> la_ssize_t {
    TarReader& reader = *static_cast<TarReader*>(self);
    try {
      const std::string_view bytes = reader.stream_.peek();
      reader.stream_.skip(bytes.size());
      *start = bytes.data();
      return std::ssize(bytes);
    } catch (...) {
      reader.stream_fault_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  };
  // This also reads a compressed archive as far as its checksum.
  check(archive_read_set_options(archive_.get(), "read_concatenated_archives"));
  check(archive_read_open(archive_.get(), this, nullptr, supply, nullptr));
}

std::optional<TarMember> TarReader::next_member() {
  archive_entry* entry = nullptr;
  const int status = archive_read_next_header(archive_.get(), &entry);
  check(status);
  if (status == ARCHIVE_EOF) {
    // libarchive does not miss the closing blocks of zeros, which alone show that no member was cut off.
    if (archive_filter_bytes(archive_.get(), 0) == archive_read_header_position(archive_.get()))
      check(ARCHIVE_FATAL);
    return std::nullopt;
  }
  const auto text = [](const char* name) { return std::string(name != nullptr ? name : ""); };
  const TarMember::Type type = type_of_member(entry);
  return TarMember{type, text(archive_entry_pathname(entry)),
                   text(type == TarMember::Type::hard_link ? archive_entry_hardlink(entry)
                                                           : archive_entry_symlink(entry))};
}

ByteStream TarReader::contents() { return {stream_.name(), std::make_unique<Contents>(*this)}; }

void TarReader::check(std::ptrdiff_t status) const {
  if (stream_fault_) std::rethrow_exception(stream_fault_);
  // A name that the locale cannot spell is a warning, and keeps its bytes.
  if (status >= ARCHIVE_OK || status == ARCHIVE_WARN) return;
  throw InputError(fmt::format("{}: the tar archive is damaged or cut short; copy or download the file again",
                               stream_.name()));
}

}  // namespace psidx::detail
