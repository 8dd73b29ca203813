#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "succinct/bits/packed_ints.hpp"

namespace psidx::detail {

/// The headers of sequences, less the names that they start with, in Zstandard frames of about 32 KiB.
///
/// Searching never reads them, so they are stored for size: one header at random costs a whole frame. Kept
/// fields and the details of sources are stored the same way, as headers with no name.
class Headers {
 public:
  class Builder {
   public:
    void add(std::string_view given_name, std::string_view header);
    [[nodiscard]] u64 bytes() const { return frames_.size() + pending_.capacity(); }
    Headers finish() &&;

   private:
    void close_frame();

    u64 size_ = 0;
    std::string pending_;
    Buffer<char> frames_;
    std::vector<u64> frame_ends_;
    std::vector<u64> record_ends_;
  };

  /// Keeps the frame that it read last.
  class Reader {
   public:
    explicit Reader(const Headers& headers) : headers_(&headers) {}
    Reader(const Reader&) = delete;
    Reader& operator=(const Reader&) = delete;
    ~Reader() = default;

    /// Empty for a record that has none. Throws FormatError if the frame is damaged.
    std::string header(u64 record, std::string_view given_name);

   private:
    void open_frame_of(u64 record);

    const Headers* headers_;
    std::string frame_;
    std::string_view unread_;
    Range unread_records_;
  };

  void fields(Archive& archive);

 private:
  Array<char> frames_;
  /// For each frame, the offset and the record that follow it.
  PackedInts frame_ends_;
  PackedInts record_ends_;
};

}  // namespace psidx::detail
