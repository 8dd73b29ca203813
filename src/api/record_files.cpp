#include "psidx/index/record_files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <string>
#include <unordered_set>
#include <utility>
#include <vector>

#include "api/handle.hpp"
#include "base/format_message.hpp"
#include "io/stream/file_name.hpp"
#include "psidx/error.hpp"
#include "store/allowed_readers.hpp"
#include "store/descriptor.hpp"

namespace psidx {
namespace {

constexpr int folder_flags = O_RDONLY | O_DIRECTORY | O_CLOEXEC;

/// Empty and "." parts are dropped, and ".." becomes "__".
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

/// "a.txt.gz" gives "a.txt", and "a.tgz" gives "a.tar".
std::string unpacked_name(std::string name) {
  while (detail::is_named_as_compressed(name)) name.erase(name.rfind('.'));
  for (const std::string_view ending : {".tgz", ".tbz", ".tbz2", ".txz", ".tzst"}) {
    if (name.ends_with(ending)) return name.substr(0, name.size() - ending.size()) + ".tar";
  }
  return name;
}

}  // namespace

class RecordFiles::Impl {
 public:
  Impl(const Index& index, const std::filesystem::path& folder)
      : index_(index), folder_(folder), path_(folder) {
    std::error_code error;
    std::filesystem::create_directories(folder_, error);
    if (error) throw IoError(folder_.string() + ": cannot make the folder: " + error.message());
    root_ = detail::Descriptor(open(folder_.c_str(), folder_flags));
    if (!root_.is_open()) fail("open the folder");
    readers_ = detail::AllowedReaders(detail::paths_of(index), folder_);
  }
  Impl(const Impl&) = delete;
  Impl& operator=(const Impl&) = delete;
  ~Impl() {
    if (!leaf_.empty()) unlinkat(parent_.number(), leaf_.c_str(), 0);
  }

  void create(const Region& region, std::string_view label) {
    const std::vector<std::string> parts = harmless_parts(name_for(region, label));
    path_ = folder_;
    parent_ = detail::Descriptor(openat(root_.number(), ".", folder_flags));
    if (!parent_.is_open()) fail("open the folder");
    for (std::size_t i = 0; i + 1 < parts.size(); ++i) enter(parts[i]);
    const mode_t mode = readers_.mode_in(path_);
    path_ /= parts.back();
    file_ = detail::Descriptor(
        openat(parent_.number(), parts.back().c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode));
    if (!file_.is_open() && errno == EEXIST)
      throw IoError(detail::message("{}: exists, and {} never writes over a file; choose an empty folder",
                                    path_.string(), detail::option("to")));
    if (!file_.is_open()) fail("create");
    leaf_ = parts.back();
  }

  void write(std::string_view bytes) const { file_.write(std::as_bytes(std::span(bytes)), path_.native()); }

  void close() {
    file_.close(path_.native());
    leaf_.clear();
  }

 private:
  std::string name_for(const Region& region, std::string_view label) {
    std::string name = (label.empty() ? "" : fmt::format("{}::", label)) + index_.name(region.record);
    if (region.start > 0 || region.end != index_.length(region.record))
      name += fmt::format(":{}-{}", region.start + 1, region.end);
    if (index_.content() != Content::text) {
      std::ranges::replace(name, '/', '_');
      return name + (region.reverse ? ".rc.fa" : ".fa");
    }
    const std::string unpacked = unpacked_name(name);
    if (unpacked == name) return name;
    // A folder may hold a file both packed and not.
    const bool is_free = !index_.find_record(unpacked) && unpacked_names_.insert(unpacked).second;
    return is_free ? unpacked : name + ".unpacked";
  }

  void enter(const std::string& subfolder) {
    // Whoever may read the files may enter their folders.
    const mode_t mode = readers_.mode_in(path_);
    const mode_t entering = (mode & (S_IRUSR | S_IRGRP | S_IROTH)) >> 2;
    path_ /= subfolder;
    if (mkdirat(parent_.number(), subfolder.c_str(), mode | entering) != 0 && errno != EEXIST)
      fail("make the folder");
    detail::Descriptor inner(openat(parent_.number(), subfolder.c_str(), folder_flags | O_NOFOLLOW));
    if (!inner.is_open()) fail("enter the folder (links are not followed)");
    parent_ = std::move(inner);
  }

  [[noreturn]] void fail(std::string_view action) const {
    detail::throw_system_error(path_.native(), action);
  }

  Index index_;
  std::filesystem::path folder_;
  detail::AllowedReaders readers_;
  std::unordered_set<std::string> unpacked_names_;
  detail::Descriptor root_;
  /// The folder of the open file, and its name there.
  detail::Descriptor parent_;
  std::string leaf_;
  detail::Descriptor file_;
  std::filesystem::path path_;
};

RecordFiles::RecordFiles(const Index& index, const std::filesystem::path& folder)
    : impl_(std::make_unique<Impl>(index, folder)) {}
RecordFiles::RecordFiles(RecordFiles&&) noexcept = default;
RecordFiles& RecordFiles::operator=(RecordFiles&&) noexcept = default;
RecordFiles::~RecordFiles() = default;

void RecordFiles::create(const Region& region, std::string_view label) { impl_->create(region, label); }
void RecordFiles::write(std::string_view bytes) { impl_->write(bytes); }
void RecordFiles::close() { impl_->close(); }

}  // namespace psidx
