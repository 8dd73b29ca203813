#include "io/stream/decompression.hpp"

#include <bzlib.h>
#include <fmt/format.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <new>
#include <optional>
#include <utility>

#include "base/word.hpp"
#include "io/stream/file_name.hpp"
#include "io/stream/limits.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view gzip_magic = "\x1f\x8b\x08";
constexpr std::string_view xz_magic = "\xfd\x37zXZ\0"sv;
constexpr std::string_view zstd_magic = "\x28\xb5\x2f\xfd";
constexpr std::size_t longest_magic = 10;
constexpr std::size_t lzma_header_bytes = 13;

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

/// The state of a decoder of zlib, libbz2 or liblzma, whose streams all have the same four fields.
template <class Stream, auto end>
struct Decoder {
  Decoder() = default;
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder() { end(&stream); }

  struct Step {
    int status;
    std::size_t written;
  };

  /// Calls `decode` once, from the bytes that `compressed` has at hand into `room`.
  template <class Decode>
  Step step(ByteStream& compressed, std::span<char> room, Decode decode) {
    // Two of the three count in 32 bits.
    constexpr std::size_t most_bytes = 1 << 30;
    const std::string_view input = compressed.peek().substr(0, most_bytes);
    room = room.first(std::min(room.size(), most_bytes));
    // NOLINTNEXTLINE(*-const-cast): the input is only read.
    stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(input.data()));
    stream.avail_in = input.size();
    stream.next_out = reinterpret_cast<decltype(stream.next_out)>(room.data());
    stream.avail_out = room.size();
    const int status = decode(&stream);
    compressed.skip(input.size() - stream.avail_in);
    return {status, room.size() - stream.avail_out};
  }

  Stream stream{};
};

class GzipSource final : public ByteSource {
 public:
  explicit GzipSource(ByteStream compressed) : compressed_(std::move(compressed)) {
    constexpr int largest_window_with_gzip_wrapper = 15 + 16;
    if (inflateInit2(&decoder_.stream, largest_window_with_gzip_wrapper) != Z_OK) throw std::bad_alloc();
  }

  std::size_t read(std::span<char> room) override {
    while (in_member_ || begin_member()) {
      if (compressed_.peek().empty()) fail_cut_short(compressed_, "gzip");
      const auto [status, written] =
          decoder_.step(compressed_, room, [](z_stream* stream) { return inflate(stream, Z_NO_FLUSH); });
      if (status == Z_MEM_ERROR) throw std::bad_alloc();
      if (status != Z_OK && status != Z_STREAM_END) fail_damaged(compressed_, "gzip");
      in_member_ = status == Z_OK;
      if (written == 0) continue;
      needs_end_block_ = in_bgzip_;
      return written;
    }
    return 0;
  }

 private:
  bool begin_member() {
    skip_padding(compressed_);
    const std::string_view header = compressed_.peek(14).substr(0, 14);
    if (header.empty()) {
      if (needs_end_block_) fail_cut_short(compressed_, "bgzip");
      return false;
    }
    if (!gzip_magic.starts_with(header.substr(0, gzip_magic.size()))) {
      throw InputError(
          compressed_.name() +
          ": other bytes follow the gzip data; pipe the file through `gzip -dc` to drop them, or "
          "`gzip -dcf` to keep them");
    }
    // bgzip marks each member with the extra field "BC", and ends with an empty one (SAM specification, 4.1).
    in_bgzip_ = header.size() == 14 && (header[3] & 4) != 0 && header.ends_with("BC");
    if (in_bgzip_) needs_end_block_ = false;
    inflateReset(&decoder_.stream);
    return true;
  }

  ByteStream compressed_;
  Decoder<z_stream, inflateEnd> decoder_;
  bool in_member_ = false;
  bool in_bgzip_ = false;
  bool needs_end_block_ = false;
};

class Bzip2Source final : public ByteSource {
 public:
  explicit Bzip2Source(ByteStream compressed) : compressed_(std::move(compressed)) {}

  std::size_t read(std::span<char> room) override {
    while (decoder_ || begin_stream()) {
      const bool input_ended = compressed_.peek().empty();
      // NOLINTNEXTLINE(bugprone-unchecked-optional-access): `begin_stream` makes one.
      const auto [status, written] = decoder_->step(compressed_, room, BZ2_bzDecompress);
      if (status == BZ_MEM_ERROR) throw std::bad_alloc();
      if (status != BZ_OK && status != BZ_STREAM_END) fail_damaged(compressed_, "bzip2");
      if (status == BZ_STREAM_END) decoder_.reset();
      if (written > 0) return written;
      if (input_ended && decoder_) fail_cut_short(compressed_, "bzip2");
    }
    return 0;
  }

 private:
  bool begin_stream() {
    skip_padding(compressed_);
    if (compressed_.peek().empty()) return false;
    if (BZ2_bzDecompressInit(&decoder_.emplace().stream, 0, 0) != BZ_OK) throw std::bad_alloc();
    return true;
  }

  ByteStream compressed_;
  /// libbz2 cannot be reset, so each stream of a file has a decoder of its own.
  std::optional<Decoder<bz_stream, BZ2_bzDecompressEnd>> decoder_;
};

/// Reads xz, and the .lzma format that came before it.
class XzSource final : public ByteSource {
 public:
  explicit XzSource(ByteStream compressed) : compressed_(std::move(compressed)) {
    // Room for a dictionary of 96 MiB, the next size past that of `xz -9`.
    constexpr std::uint64_t most_memory = 100 << 20;
    if (lzma_auto_decoder(&decoder_.stream, most_memory, LZMA_CONCATENATED) != LZMA_OK)
      throw std::bad_alloc();
  }

  std::size_t read(std::span<char> room) override {
    while (!has_ended_) {
      const lzma_action action = compressed_.peek().empty() ? LZMA_FINISH : LZMA_RUN;
      const auto [status, written] =
          decoder_.step(compressed_, room, [&](lzma_stream* stream) { return lzma_code(stream, action); });
      if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
      if (status == LZMA_MEMLIMIT_ERROR) {
        throw InputError(compressed_.name() +
                         ": the xz dictionary is larger than 96 MiB; pipe the file through `xz -dc`");
      }
      if (status == LZMA_BUF_ERROR) fail_cut_short(compressed_, "xz");
      if (status != LZMA_OK && status != LZMA_STREAM_END) fail_damaged(compressed_, "xz");
      has_ended_ = status == LZMA_STREAM_END;
      if (written > 0) return written;
    }
    return 0;
  }

 private:
  ByteStream compressed_;
  Decoder<lzma_stream, lzma_end> decoder_;
  bool has_ended_ = false;
};

class ZstdSource final : public ByteSource {
 public:
  explicit ZstdSource(ByteStream compressed) : compressed_(std::move(compressed)) {
    if (!context_) throw std::bad_alloc();
    // By default it refuses the windows of `zstd --long`.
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

/// The format has no magic. Its header has the usual settings, a dictionary of 2^n or 3 * 2^n bytes, and a
/// size.
bool starts_as_lzma(std::string_view start) {
  if (start.size() < lzma_header_bytes + 1 || start[0] != '\x5d' || start[lzma_header_bytes] != 0)
    return false;
  const auto dictionary = load<std::uint32_t>(&start[1]);
  const auto size = load<std::uint64_t>(&start[5]);
  return dictionary >= LZMA_DICT_SIZE_MIN && dictionary >> std::countr_zero(dictionary) <= 3 &&
         (size == UINT64_MAX || size >> 40 == 0);
}

/// pzstd starts with a skippable frame.
bool starts_as_zstd(std::string_view start) {
  return start.starts_with(zstd_magic) ||
         (start.size() >= 4 && (start[0] & 0xf0) == 0x50 && start.substr(1).starts_with("\x2a\x4d\x18"));
}

bool push_decompressor(ByteStream& stream) {
  const std::string_view start = stream.peek(lzma_header_bytes + 1);
  if (start.starts_with(gzip_magic)) {
    stream.push<GzipSource>();
  } else if (starts_as_bzip2(start)) {
    stream.push<Bzip2Source>();
  } else if (start.starts_with(xz_magic) || starts_as_lzma(start)) {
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
  if (!stream.is_filtered() && is_named_as_compressed(stream.name()) && ends_inside_magic(stream))
    fail_cut_short(stream, "compressed");
  for (int layers = 1; push_decompressor(stream); ++layers) {
    if (layers > max_compression_layers) {
      throw InputError(fmt::format("{}: compressed more than {} times over; decompress it first",
                                   stream.name(), max_compression_layers));
    }
  }
}

}  // namespace psidx::detail
