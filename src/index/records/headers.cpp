#include "index/records/headers.hpp"

#include <zstd.h>

#include <ranges>

#include "base/varint.hpp"
#include "io/stream/limits.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

constexpr u64 frame_target = u64{32} << 10;
/// A frame closes once it has reached the target, and a name's prefix can lengthen a header.
constexpr u64 largest_frame = 2 * max_header_bytes;
constexpr int compression_level = 3;

}  // namespace

void Headers::Builder::add(std::string_view given_name, std::string_view header) {
  const bool is_whole = !header.starts_with(given_name);
  if (!is_whole) header.remove_prefix(given_name.size());
  if (header.size() > largest_frame - 2 * frame_target) {
    throw InputError("the header of record " + std::to_string(size_ + 1) + " is too long to store");
  }
  append_varint(pending_, 2 * header.size() + (is_whole ? 1 : 0));
  pending_ += header;
  ++size_;
  if (pending_.size() >= frame_target) close_frame();
}

void Headers::Builder::close_frame() {
  std::string frame(ZSTD_compressBound(pending_.size()), '\0');
  const std::size_t size =
      ZSTD_compress(frame.data(), frame.size(), pending_.data(), pending_.size(), compression_level);
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();  // With room for the bound, nothing else can fail.
  frames_.append(std::span(frame).first(size));
  frame_ends_.push_back(frames_.size());
  record_ends_.push_back(size_);
  pending_.clear();
}

Headers Headers::Builder::finish() && {
  if (!pending_.empty()) close_frame();
  Headers headers;
  headers.frames_ = Array<char>(std::move(frames_));
  headers.frame_ends_ = PackedInts(frame_ends_);
  headers.record_ends_ = PackedInts(record_ends_);
  return headers;
}

std::string Headers::Reader::header(u64 record, std::string_view given_name) {
  if (headers_->record_ends_.size() == 0) return {};
  if (record < unread_records_.begin || record >= unread_records_.end) open_frame_of(record);
  for (;;) {
    const u64 head = take_varint(unread_);
    const std::string_view stored = take_bytes(unread_, head / 2);
    if (unread_records_.begin++ == record) return std::string(head % 2 == 1 ? "" : given_name).append(stored);
  }
}

void Headers::Reader::open_frame_of(u64 record) {
  const PackedInts& record_ends = headers_->record_ends_;
  const auto numbers = std::views::iota(std::size_t{0}, std::size_t{record_ends.size() - 1});
  const u64 number = *std::ranges::partition_point(numbers, [&](u64 i) { return record_ends[i] <= record; });
  const u64 begin = number == 0 ? 0 : headers_->frame_ends_[number - 1];
  const std::string_view frame =
      bytes_from(headers_->frames_, begin).substr(0, headers_->frame_ends_[number] - begin);
  const Range records{number == 0 ? 0 : record_ends[number - 1], record_ends[number]};

  const u64 size = ZSTD_getFrameContentSize(frame.data(), frame.size());
  frame_.resize(size <= largest_frame ? size : 0);
  unread_records_ = {};
  if (size > largest_frame || record < records.begin || record >= records.end || records.size() > size ||
      ZSTD_decompress(frame_.data(), size, frame.data(), frame.size()) != size) {
    throw FormatError(
        "the index's headers, sources or kept fields are damaged; run 'psidx verify', and copy or build it "
        "again");
  }
  unread_ = frame_;
  unread_records_ = records;
}

void Headers::fields(Archive& archive) {
  archive.field("frames", frames_);
  archive.field("frame_ends", frame_ends_);
  archive.field("record_ends", record_ends_);
  archive.require(frame_ends_.size() == record_ends_.size(), "has the wrong number of frames");
}

}  // namespace psidx::detail
