#include "server/served_index.hpp"

#include <sys/stat.h>

#include <boost/algorithm/string/replace.hpp>

#include "info.hpp"
#include "psidx/index/shards.hpp"
#include "server/exchange.hpp"

namespace psidx::server {

ServedIndex::ServedIndex(const std::filesystem::path& path, const OpenOptions& options)
    : path_(std::filesystem::current_path() / path), options_(options) {
  // A link stays one, since it may be pointed at a new index.
  while (path_.has_relative_path() && (!path_.has_filename() || path_.filename() == "."))
    path_ = path_.parent_path();
  if (path_.filename() == "..") path_ = std::filesystem::weakly_canonical(path_);
  name_ = path_.filename().string();
  open();
}

std::shared_ptr<const ServedIndex::Version> ServedIndex::current() {
  const std::scoped_lock lock(mutex_);
  try {
    if (stamp() != opened_stamp_) open();
  } catch (const Error& error) {
    throw Refusal(Status::unavailable, without_path(error.what()));
  }
  return version_;
}

std::string ServedIndex::without_path(std::string text) const {
  boost::replace_all(text, path_.string(), name_);
  return text;
}

/// A folder changes when its manifest does.
ServedIndex::Stamp ServedIndex::stamp() const {
  struct stat file{};
  if (::stat(path_.c_str(), &file) != 0) return {};
  if (S_ISDIR(file.st_mode) && ::stat((path_ / manifest_name).c_str(), &file) != 0) return {};
  return {static_cast<std::int64_t>(file.st_dev), static_cast<std::int64_t>(file.st_ino), file.st_size,
          file.st_ctim.tv_sec, file.st_ctim.tv_nsec};
}

void ServedIndex::open() {
  // If it is replaced meanwhile, the stamp is the older one, and so it is opened once more.
  const Stamp before = stamp();
  const bool has_words = describe_file(path_).kind == StoredKind::words;
  const service::AnyIndex index =
      has_words ? service::AnyIndex(WordIndex::open(path_, options_)) : Index::open(path_, options_);
  // It is checked whole now, so that damage shows at once, and no query pays for checking.
  if (options_.verify && !has_words) std::get<Index>(index).verify();
  version_ = std::make_shared<const Version>(Version{index, cli::named_info_as_json(path_.string(), name_)});
  opened_stamp_ = before;
}

}  // namespace psidx::server
