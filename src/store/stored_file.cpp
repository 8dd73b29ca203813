#include "store/stored_file.hpp"

#include "base/paging.hpp"
#include "psidx/error.hpp"
#include "store/mapping.hpp"
#include "store/page_checksums.hpp"

namespace psidx::detail {
namespace {

std::string subject(const std::string& path) { return path.empty() ? "it" : "'" + path + "'"; }

}  // namespace

StoredFile::StoredFile(const std::filesystem::path& path) : StoredFile(map_file(path), path.string()) {
  is_mapped_ = true;
}

StoredFile::StoredFile(Array<std::byte> image, std::string name)
    : name_(std::move(name)), image_(std::move(image)) {
  check_header();
  read_table();
}

void StoredFile::refuse(const std::string& cause) const { throw FormatError(name_ + ": " + cause); }

void StoredFile::refuse_as_damaged(const std::string& fault) const {
  refuse("damaged: " + fault + "; copy or build it again");
}

void StoredFile::refuse_as_newer(const std::string& novelty) const {
  refuse("made by a newer psidx: " + novelty + "; upgrade psidx");
}

void StoredFile::check_header() {
  if (size() == 0) refuse("is empty, not a psidx file");
  if (std::memcmp(image_.data(), file_magic.data(), std::min<u64>(size(), file_magic.size())) != 0) {
    throw ForeignFile(name_ + ": not a psidx file");
  }
  if (size() < sizeof header_) refuse("cut short, inside its header; copy or build it again");
  header_ = load<FileHeader>(image_.data());
  if (header_.version > format_version) {
    refuse_as_newer("it has format version " + std::to_string(header_.version) + ", newer than the " +
                    std::to_string(format_version) + " that this release reads");
  }
  const bool has_table = table_end(header_) <= size();
  if (has_table && header_checksum(image_.span().first(table_end(header_))) != header_.checksum) {
    refuse_as_damaged("the header and table fail their checksum");
  }
  const std::string sizes =
      std::to_string(size()) + " bytes where " + std::to_string(header_.file_size) + " are due";
  if (size() < header_.file_size) refuse("cut short: " + sizes + "; copy or build it again");
  if (size() > header_.file_size) refuse_as_damaged(sizes);
  if (!has_table) refuse_as_damaged("the header's table is longer than the file");
  if (has_page_checksums() && (body_size() > size() || body_size() < table_end(header_) + read_slack ||
                               size() - body_size() != page_checksums_size(body_size()))) {
    refuse_as_damaged("the page checksums are out of place");
  }
}

void StoredFile::read_table() {
  u64 end = table_end(header_);
  auto table = decode_table(header_, image_.span().first(end).subspan(sizeof header_));
  if (!table) refuse_as_damaged("the table is malformed");
  const u64 limit = body_size() - read_slack;
  for (const u64 section : sections_in_file_order(*table)) {
    const TableEntry& entry = (*table)[section];
    if (entry.offset % section_alignment(entry.value) != 0 || entry.offset < end || entry.offset > limit ||
        entry.value > limit - entry.offset) {
      refuse_as_damaged("section '" + entry.name + "' is out of place");
    }
    end = entry.offset + entry.value;
  }
  table_ = std::make_shared<const std::vector<TableEntry>>(std::move(*table));
}

void StoredFile::verify(const OnBytes& on_bytes) const {
  const WholePass pass(image_.span());
  u64 end = table_end(header_);
  std::string last = "the table";
  const auto check_padding_before = [&](u64 offset) {
    if (std::any_of(image_.data() + end, image_.data() + offset,
                    [](std::byte b) { return b != std::byte{0}; })) {
      refuse_as_damaged("the padding after " + last + " is not zero");
    }
  };
  for (const u64 section : sections_in_file_order(table())) {
    const TableEntry& entry = table()[section];
    check_padding_before(entry.offset);
    last = "section '" + entry.name + "'";
    if (watched_checksum(image_.span().subspan(entry.offset, entry.value), on_bytes) != entry.checksum) {
      refuse_as_damaged(last + " fails its checksum");
    }
    end = entry.offset + entry.value;
  }
  check_padding_before(body_size());
  if (!has_page_checksums()) return;
  const auto page_checksums = image_.span().subspan(body_size(), size() - body_size() - sizeof(u64));
  if (checksum(page_checksums, header_.checksum) != load<u64>(image_.end() - sizeof(u64)))
    refuse_as_damaged("the page checksums fail their own checksum");
}

void StoredFile::verify_pages(std::span<const u64> pages) const {
  const auto checksum_of = [&](u64 page) { return data() + body_size() + page * sizeof(u32); };
  for (const u64 page : pages) prefetch(checksum_of(page));
  for (const u64 page : pages) {
    const u64 start = page * checked_page_size;
    const auto bytes = image_.span().subspan(start, std::min(checked_page_size, body_size() - start));
    if (page_checksum(bytes, page, header_.checksum) != load<u32>(checksum_of(page)))
      refuse_as_damaged("the page at byte " + std::to_string(start) + " fails its checksum");
  }
}

StoredFile::Reader::Reader(const StoredFile& file, FileKind kind)
    : file_(&file), owner_(std::make_shared<Array<std::byte>>(file.image_)), was_read_(file.table().size()) {
  if (file.header_.kind != kind) file.refuse("is another kind of psidx file");
}

const TableEntry& StoredFile::Reader::take(const std::string& path, bool is_section) {
  const std::vector<TableEntry>& table = file_->table();
  for (u64 i = 0; i < table.size(); ++i) {
    if (table[i].name != path || table[i].is_section != is_section) continue;
    was_read_[i] = true;
    return table[i];
  }
  fail(path, "is missing");
}

bool StoredFile::Reader::holds(const std::string& path, bool /*structure_holds*/) const {
  return std::ranges::any_of(file_->table(), [&](const TableEntry& entry) {
    return entry.name.starts_with(path) &&
           (entry.name.size() == path.size() || entry.name[path.size()] == '.');
  });
}

void StoredFile::Reader::refuse_unread_entries() const {
  for (u64 i = 0; i < was_read_.size(); ++i) {
    const TableEntry& entry = file_->table()[i];
    if (!was_read_[i] && !entry.is_optional) fail_as_unknown("", "field '" + entry.name + "'");
  }
}

void StoredFile::Reader::visit_number(const std::string& path, u64& value) {
  value = take(path, false).value;
}

bool StoredFile::Reader::visit_bytes(const std::string& path, Bytes& bytes) {
  const TableEntry& section = take(path, true);
  bytes = {owner_, file_->image_.span().subspan(section.offset, section.value)};
  return true;
}

void StoredFile::Reader::fail(const std::string& path, std::string_view fault) const {
  file_->refuse_as_damaged(subject(path) + " " + std::string(fault));
}

void StoredFile::Reader::fail_as_unknown(const std::string& path, std::string_view choice) const {
  file_->refuse_as_newer(subject(path) + " has a " + std::string(choice) +
                         " that this release does not know");
}

}  // namespace psidx::detail
