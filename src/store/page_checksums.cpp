#include "store/page_checksums.hpp"

#include <algorithm>
#include <utility>

#include "store/file_format.hpp"

namespace psidx::detail {
namespace {

template <class Number>
void append_raw_number(std::vector<std::byte>& bytes, Number number) {
  for (const std::byte byte : std::as_bytes(std::span(&number, 1))) bytes.push_back(byte);
}

}  // namespace

u32 page_checksum(std::span<const std::byte> page, u64 number, u64 checksum_of_header) {
  return static_cast<u32>(checksum(page, checksum_of_header + number));
}

void PageChecksumWriter::add(std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const auto piece = bytes.first(std::min<u64>(bytes.size(), checked_page_size - unfinished_page_.size()));
    bytes = bytes.subspan(piece.size());
    if (piece.size() == checked_page_size) {
      add_page(piece);
      continue;
    }
    unfinished_page_.insert(unfinished_page_.end(), piece.begin(), piece.end());
    if (unfinished_page_.size() == checked_page_size) add_page(std::exchange(unfinished_page_, {}));
  }
}

void PageChecksumWriter::add_page(std::span<const std::byte> page) {
  append_raw_number(checksums_, page_checksum(page, checksums_.size() / sizeof(u32), seed_));
}

std::vector<std::byte> PageChecksumWriter::finish() && {
  if (!unfinished_page_.empty()) add_page(unfinished_page_);
  append_raw_number(checksums_, checksum(checksums_, seed_));
  return std::move(checksums_);
}

}  // namespace psidx::detail
