#include "input/decompression.hpp"

#include <fmt/format.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <boost/iostreams/filter/zlib.hpp>
#include <new>
#include <utility>

#include "input/file_name.hpp"
#include "input/limits.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

namespace io = boost::iostreams;
using namespace std::string_view_literals;

constexpr std::string_view gzip_magic = "\x1f\x8b\x08";
constexpr std::string_view xz_magic = "\xfd\x37zXZ\0"sv;
constexpr std::string_view zstd_magic = "\x28\xb5\x2f\xfd";
constexpr std::size_t longest_magic = 10;

[[noreturn]] void fail_cut_short(const ByteStream& stream, std::string_view format) {
  throw InputError(
      fmt::format("{}: the {} data is cut short; copy or download the file again", stream.name(), format));
}

[[noreturn]] void fail_damaged(const ByteStream& stream, std::string_view format) {
  throw InputError(
      fmt::format("{}: the {} data is damaged; copy or download the file again", stream.name(), format));
}

/// Tapes and some archivers pad with zeros, which gzip and bzip2 themselves accept.
void skip_padding(ByteStream& stream) {
  for (auto bytes = stream.peek(); bytes.starts_with('\0'); bytes = stream.peek())
    stream.skip(std::min(bytes.find_first_not_of('\0'), bytes.size()));
}

/// Boost's gzip filter skips the length check and refuses some valid headers, so zlib reads the wrapper too.
class GzipSource final : public ByteSource {
 public:
  explicit GzipSource(ByteStream compressed) : compressed_(std::move(compressed)) {}

  std::size_t read(std::span<char> room) override {
    char* out = room.data();
    while (out == room.data() && (in_member_ || begin_member())) {
      const std::string_view input = compressed_.peek();
      if (input.empty()) fail_cut_short(compressed_, "gzip");
      const char* in = input.data();
      try {
        inflater_.filter().filter(in, input.data() + input.size(), out, room.data() + room.size(), false);
      } catch (const io::zlib_error&) {
        fail_damaged(compressed_, "gzip");
      }
      compressed_.skip(in - input.data());
      if (out != room.data()) needs_end_block_ = in_bgzip_;
      in_member_ = !inflater_.eof();
    }
    return out - room.data();
  }

 private:
  static constexpr int largest_window_with_gzip_wrapper = 15 + 16;

  bool begin_member() {
    skip_padding(compressed_);
    const std::string_view header = compressed_.peek(14).substr(0, 14);
    if (header.empty()) {
      if (needs_end_block_) fail_cut_short(compressed_, "bgzip");
      return false;
    }
    if (!gzip_magic.starts_with(header.substr(0, gzip_magic.size()))) {
      throw InputError(compressed_.name() +
                       ": other bytes follow the gzip data; was a plain file joined to it?");
    }
    // bgzip marks each member with the extra field "BC", and ends with an empty one (SAM specification, 4.1).
    in_bgzip_ = header.size() == 14 && (header[3] & 4) != 0 && header.ends_with("BC");
    if (in_bgzip_) needs_end_block_ = false;
    inflater_.filter().close();
    return true;
  }

  ByteStream compressed_;
  io::zlib_decompressor inflater_{largest_window_with_gzip_wrapper};
  bool in_member_ = false;
  bool in_bgzip_ = false;
  bool needs_end_block_ = false;
};

/// Boost's bzip2 filter goes on from one stream into whatever follows, and so meets padding as an error.
class Bzip2Source final : public ByteSource {
 public:
  explicit Bzip2Source(ByteStream compressed) : compressed_(std::move(compressed)) {}

  std::size_t read(std::span<char> room) override {
    char* out = room.data();
    while (out == room.data() && !has_ended_) {
      const std::string_view input = compressed_.peek();
      const char* in = input.data();
      try {
        has_ended_ =
            !filter_.filter().filter(in, input.data() + input.size(), out, room.data() + room.size(), false);
        compressed_.skip(in - input.data());
      } catch (const io::bzip2_error& error) {
        if (error.error() != io::bzip2::data_error_magic || in == input.data() || in[-1] != '\0')
          fail_damaged(compressed_, "bzip2");
        compressed_.skip(in - input.data());
        skip_padding(compressed_);
        has_ended_ = compressed_.peek().empty();
        filter_.filter().close();
      }
      if (input.empty() && out == room.data() && !has_ended_) fail_cut_short(compressed_, "bzip2");
    }
    return out - room.data();
  }

 private:
  ByteStream compressed_;
  io::bzip2_decompressor filter_;
  bool has_ended_ = false;
};

/// Boost gives liblzma 100 MiB, and has no name for the error that a larger dictionary brings.
bool is_past_xz_memory_limit(const std::ios_base::failure& failure) {
  constexpr int lzma_memlimit_error = 6;
  const auto* error = dynamic_cast<const io::lzma_error*>(&failure);
  return error != nullptr && error->error() == lzma_memlimit_error;
}

/// Calls Boost's filter directly: an istream around it would swallow its errors.
class XzSource final : public ByteSource {
 public:
  explicit XzSource(ByteStream compressed) : device_{std::move(compressed)} {}

  std::size_t read(std::span<char> room) override {
    try {
      return std::max<std::streamsize>(0, filter_.read(device_, room.data(), std::ssize(room)));
    } catch (const std::ios_base::failure& failure) {
      if (is_past_xz_memory_limit(failure)) {
        throw InputError(device_.stream.name() +
                         ": the xz dictionary is larger than 96 MiB; pipe the file through `xz -dc`");
      }
      if (device_.ended) fail_cut_short(device_.stream, "xz");
      fail_damaged(device_.stream, "xz");
    }
  }

 private:
  struct Device {
    using char_type = char;
    using category = io::source_tag;

    std::streamsize read(char* room, std::streamsize size) {
      const std::size_t count = stream.read({room, static_cast<std::size_t>(size)});
      ended = count == 0;
      return ended ? -1 : static_cast<std::streamsize>(count);
    }

    ByteStream stream;
    bool ended = false;
  };

  Device device_;
  io::lzma_decompressor filter_;
};

/// Boost's zstd filter reads a truncated file without complaint, and refuses the windows of `zstd --long`.
class ZstdSource final : public ByteSource {
 public:
  explicit ZstdSource(ByteStream compressed) : compressed_(std::move(compressed)) {
    if (!context_) throw std::bad_alloc();
    ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }

  std::size_t read(std::span<char> room) override {
    ZSTD_outBuffer out{room.data(), room.size(), 0};
    while (out.pos == 0) {
      const std::string_view input = compressed_.peek();
      if (input.empty() && !in_frame_) break;
      ZSTD_inBuffer in{input.data(), input.size(), 0};
      const std::size_t result = ZSTD_decompressStream(context_.get(), &out, &in);
      if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation) throw std::bad_alloc();
      if (ZSTD_isError(result) != 0) fail_damaged(compressed_, "zstd");
      compressed_.skip(in.pos);
      in_frame_ = result != 0;
      if (input.empty() && in_frame_ && out.pos == 0) fail_cut_short(compressed_, "zstd");
    }
    return out.pos;
  }

 private:
  ByteStream compressed_;
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), &ZSTD_freeDCtx};
  bool in_frame_ = false;
};

/// "BZh" could start a text, so the mark of the first block, or of the end, must follow.
bool starts_as_bzip2(std::string_view start) {
  return start.size() >= longest_magic && start.starts_with("BZh") &&
         (start.substr(4).starts_with("1AY&SY") || start.substr(4).starts_with("\x17\x72\x45\x38\x50\x90"));
}

/// pzstd starts with a skippable frame.
bool starts_as_zstd(std::string_view start) {
  return start.starts_with(zstd_magic) ||
         (start.size() >= 4 && (start[0] & 0xf0) == 0x50 && start.substr(1).starts_with("\x2a\x4d\x18"));
}

bool push_decompressor(ByteStream& stream) {
  const std::string_view start = stream.peek(longest_magic);
  if (start.starts_with(gzip_magic)) {
    stream.push<GzipSource>();
  } else if (starts_as_bzip2(start)) {
    stream.push<Bzip2Source>();
  } else if (start.starts_with(xz_magic)) {
    stream.push<XzSource>();
  } else if (starts_as_zstd(start)) {
    stream.push<ZstdSource>();
  } else {
    return false;
  }
  return true;
}

/// Whether the stream ends before a format's first bytes do, as a failed download may.
bool ends_inside_magic(ByteStream& stream) {
  const std::string_view all = stream.peek(longest_magic);
  return all.size() < longest_magic && (gzip_magic.starts_with(all) || xz_magic.starts_with(all) ||
                                        zstd_magic.starts_with(all) || "BZh"sv.starts_with(all.substr(0, 3)));
}

}  // namespace

void decompress(ByteStream& stream) {
  if (is_named_as_compressed(stream.name()) && ends_inside_magic(stream))
    fail_cut_short(stream, "compressed");
  for (int layers = 1; push_decompressor(stream); ++layers) {
    if (layers > max_compression_layers) {
      throw InputError(fmt::format("{}: compressed more than {} times over; decompress it first",
                                   stream.name(), max_compression_layers));
    }
  }
}

}  // namespace psidx::detail
