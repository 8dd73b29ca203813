#include "store/stored_file.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "psidx/error.hpp"
#include "store/descriptor.hpp"

namespace psidx::detail {
namespace {

Array<std::byte> map_file(const std::filesystem::path& path) {
  // O_NONBLOCK keeps a named pipe from hanging the open.
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat status{};
  if (!file.is_open() || fstat(file.number(), &status) != 0) throw_system_error(path.string(), "open");
  if (!S_ISREG(status.st_mode)) {
    throw FormatError(path.string() + (S_ISDIR(status.st_mode)
                                           ? ": is a folder, not a psidx file"
                                           : ": is not a regular file, so it cannot be mapped"));
  }
  const auto size = static_cast<u64>(status.st_size);
  if (size == 0) return {};
  void* address = mmap(nullptr, size, PROT_READ, MAP_SHARED, file.number(), 0);
  if (address == MAP_FAILED) throw_system_error(path.string(), "map");
  return {std::shared_ptr<void>(address, [size](void* mapping) { munmap(mapping, size); }),
          static_cast<const std::byte*>(address), size};
}

std::string_view name_of(const TableEntry& entry) {
  return {entry.name.data(), strnlen(entry.name.data(), entry.name.size())};
}

struct KindWords {
  std::string noun;
  std::string commands;
};

KindWords words_for(FileKind kind) {
  switch (kind) {
    case FileKind::index: return {"a text index", "'psidx count', 'locate' or 'extract'"};
    case FileKind::permutation: return {"a permutation", "'psidx perm apply'"};
    case FileKind::words: return {"a word index", "'psidx words'"};
    case FileKind::manifest: return {"a manifest of shards", "its folder as the index"};
  }
  return {"a kind of file that this release does not know", "a newer psidx"};
}

}  // namespace

StoredFile::StoredFile(const std::filesystem::path& path) : StoredFile(map_file(path), path.string()) {}

StoredFile::StoredFile(Array<std::byte> image, std::string name)
    : name_(std::move(name)), image_(std::move(image)) {
  check_header();
  check_table();
}

void StoredFile::refuse(const std::string& cause) const { throw FormatError(name_ + ": " + cause); }

void StoredFile::refuse_as_damaged(const std::string& fault) const {
  refuse("damaged: " + fault + "; copy or build it again");
}

void StoredFile::check_header() {
  if (size() == 0) refuse("is empty, not a psidx file");
  if (std::memcmp(image_.data(), file_magic.data(), std::min<u64>(size(), file_magic.size())) != 0) {
    refuse("not a psidx file; 'psidx build' makes an index from sequences or text");
  }
  if (size() < sizeof header_) refuse("cut short, inside its header; copy or build it again");
  header_ = load<FileHeader>(image_.data());
  if (header_.version > format_version) {
    refuse("has format version " + std::to_string(header_.version) + ", newer than the " +
           std::to_string(format_version) + " that this release reads; upgrade psidx");
  }
  const u64 room_for_entries = (size() - sizeof header_) / sizeof(TableEntry);
  const bool has_table = header_.entry_count <= room_for_entries;
  if (has_table) {
    table_ = {reinterpret_cast<const TableEntry*>(image_.data() + sizeof header_), header_.entry_count};
    if (header_checksum(image_.span().first(sizeof header_ + table_.size_bytes())) != header_.checksum) {
      refuse_as_damaged("the header and table fail their checksum");
    }
  }
  const std::string sizes =
      std::to_string(size()) + " bytes where " + std::to_string(header_.file_size) + " are due";
  if (size() < header_.file_size) refuse("cut short: " + sizes + "; copy or build it again");
  if (size() > header_.file_size) refuse_as_damaged(sizes);
  if (!has_table) refuse_as_damaged("the header's table is longer than the file");
}

void StoredFile::check_table() {
  u64 end = sizeof header_ + table_.size_bytes();
  const u64 limit = size() - read_slack;
  for (const TableEntry& entry : table_) {
    if (entry.offset == 0) continue;
    if (entry.offset % cache_line != 0 || entry.offset < end || entry.offset > limit ||
        entry.value > limit - entry.offset) {
      refuse_as_damaged("section '" + std::string(name_of(entry)) + "' is out of place");
    }
    end = entry.offset + entry.value;
  }
}

std::vector<StoredFile::Section> StoredFile::sections() const {
  std::vector<Section> sections;
  for (const TableEntry& entry : table_) {
    if (entry.offset != 0) sections.push_back({std::string(name_of(entry)), entry.value});
  }
  return sections;
}

void StoredFile::verify() const {
  u64 end = sizeof header_ + table_.size_bytes();
  std::string last = "the table";
  const auto check_padding_before = [&](u64 offset) {
    if (std::any_of(image_.data() + end, image_.data() + offset,
                    [](std::byte b) { return b != std::byte{0}; })) {
      refuse_as_damaged("the padding after " + last + " is not zero");
    }
  };
  for (const TableEntry& entry : table_) {
    if (entry.offset == 0) continue;
    check_padding_before(entry.offset);
    last = "section '" + std::string(name_of(entry)) + "'";
    if (checksum(image_.span().subspan(entry.offset, entry.value)) != entry.checksum) {
      refuse_as_damaged(last + " fails its checksum");
    }
    end = entry.offset + entry.value;
  }
  check_padding_before(size());
}

StoredFile::Reader::Reader(const StoredFile& file, FileKind kind)
    : file_(&file), owner_(std::make_shared<Array<std::byte>>(file.image_)) {
  if (file.header_.kind == kind) return;
  const KindWords found = words_for(file.header_.kind);
  file.refuse("is " + found.noun + ", not " + words_for(kind).noun + "; read it with " + found.commands);
}

const TableEntry& StoredFile::Reader::entry(const std::string& path, bool is_number) const {
  for (const TableEntry& candidate : file_->table_) {
    if (name_of(candidate) == path && (candidate.offset == 0) == is_number) return candidate;
  }
  fail(path, "is missing");
}

void StoredFile::Reader::visit_number(const std::string& path, u64& value) {
  value = entry(path, true).value;
}

bool StoredFile::Reader::visit_bytes(const std::string& path, Bytes& bytes) {
  const TableEntry& section = entry(path, false);
  bytes = {owner_, file_->image_.span().subspan(section.offset, section.value)};
  return true;
}

void StoredFile::Reader::fail(const std::string& path, std::string_view fault) const {
  file_->refuse_as_damaged((path.empty() ? "it " : "'" + path + "' ") + std::string(fault));
}

}  // namespace psidx::detail
