#include "io/decoding/decompression.hpp"

#include <bzlib.h>
#include <fmt/format.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <array>
#include <bit>
#include <boost/iostreams/filter/symmetric.hpp>
#include <cstdint>
#include <new>
#include <utility>

#include "base/word.hpp"
#include "io/decoding/filter.hpp"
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

[[noreturn]] void fail_cut_short(std::string_view name, std::string_view format) {
  throw InputError(
      fmt::format("{}: the {} data is cut short; copy or download the file again", name, format));
}

/// What a decoder has yet to read, and the room that it has yet to fill.
struct CodecBuffers {
  std::string_view input;
  std::span<char> room;
  /// The file has no more bytes.
  bool is_last;
};

enum class CodecStatus : std::uint8_t { going, member_ended, damaged };

/// The state of a decoder of zlib, libbz2 or liblzma, whose streams all have the same four fields.
template <class Stream, auto end>
struct CodecState : Stream {
  CodecState() : Stream{} {}
  CodecState(const CodecState&) = delete;
  CodecState& operator=(const CodecState&) = delete;
  ~CodecState() { end(this); }

  template <class Decode, class... Arguments>
  int step(CodecBuffers& buffers, Decode decode, Arguments... arguments) {
    // NOLINTNEXTLINE(*-const-cast): the input is only read.
    this->next_in = reinterpret_cast<decltype(this->next_in)>(const_cast<char*>(buffers.input.data()));
    this->avail_in = buffers.input.size();
    this->next_out = reinterpret_cast<decltype(this->next_out)>(buffers.room.data());
    this->avail_out = buffers.room.size();
    const int status = decode(this, arguments...);
    buffers.input.remove_prefix(buffers.input.size() - this->avail_in);
    buffers.room = buffers.room.last(this->avail_out);
    return status;
  }
};

CodecStatus codec_status(int status, int going, int ended, int out_of_memory) {
  if (status == out_of_memory) throw std::bad_alloc();
  if (status == ended) return CodecStatus::member_ended;
  return status == going ? CodecStatus::going : CodecStatus::damaged;
}

class GzipCodec {
 public:
  static constexpr std::string_view title = "gzip";
  static constexpr bool may_be_padded = true;

  GzipCodec() {
    constexpr int largest_window_with_gzip_wrapper = 15 + 16;
    if (inflateInit2(&state_, largest_window_with_gzip_wrapper) != Z_OK) throw std::bad_alloc();
  }

  void begin_member() {
    inflateReset(&state_);
    extra_ = {};
    header_.extra = extra_.data();
    header_.extra_max = extra_.size();
    inflateGetHeader(&state_, &header_);
  }

  CodecStatus decode(CodecBuffers& buffers, const std::string& name) {
    const std::string_view magic =
        gzip_magic.substr(std::min<std::size_t>(state_.total_in, gzip_magic.size()));
    if (!magic.starts_with(buffers.input.substr(0, magic.size()))) {
      throw InputError(name +
                       ": other bytes follow the gzip data; pipe the file through `gzip -dc` to drop them, "
                       "or `gzip -dcf` to keep them");
    }
    const int status = state_.step(buffers, inflate, Z_NO_FLUSH);
    // bgzip marks each member with the extra field "BC", and ends with an empty one (SAM specification, 4.1).
    const bool is_bgzip = extra_[0] == 'B' && extra_[1] == 'C';
    if (is_bgzip || state_.total_out > 0) needs_end_block_ = is_bgzip && state_.total_out > 0;
    return codec_status(status == Z_BUF_ERROR ? Z_OK : status, Z_OK, Z_STREAM_END, Z_MEM_ERROR);
  }

  void end_file(const std::string& name) const {
    if (needs_end_block_) fail_cut_short(name, "bgzip");
  }

 private:
  CodecState<z_stream, inflateEnd> state_;
  gz_header header_{};
  std::array<Bytef, 2> extra_{};
  bool needs_end_block_ = false;
};

class Bzip2Codec {
 public:
  static constexpr std::string_view title = "bzip2";
  static constexpr bool may_be_padded = true;

  /// libbz2 cannot be reset.
  void begin_member() {
    BZ2_bzDecompressEnd(&state_);
    if (BZ2_bzDecompressInit(&state_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }

  CodecStatus decode(CodecBuffers& buffers, const std::string& /*name*/) {
    return codec_status(state_.step(buffers, BZ2_bzDecompress), BZ_OK, BZ_STREAM_END, BZ_MEM_ERROR);
  }

 private:
  CodecState<bz_stream, BZ2_bzDecompressEnd> state_;
};

/// Reads xz, and the .lzma format that came before it. liblzma itself passes from one member to the next.
class XzCodec {
 public:
  static constexpr std::string_view title = "xz";
  static constexpr bool may_be_padded = false;

  void begin_member() {
    // Room for a dictionary of 96 MiB, the next size past that of `xz -9`.
    constexpr std::uint64_t most_memory = 100 << 20;
    if (lzma_auto_decoder(&state_, most_memory, LZMA_CONCATENATED) != LZMA_OK) throw std::bad_alloc();
  }

  CodecStatus decode(CodecBuffers& buffers, const std::string& name) {
    const int status = state_.step(buffers, lzma_code, buffers.is_last ? LZMA_FINISH : LZMA_RUN);
    if (status == LZMA_MEMLIMIT_ERROR)
      throw InputError(name + ": the xz dictionary is larger than 96 MiB; pipe the file through `xz -dc`");
    if (status == LZMA_BUF_ERROR) return CodecStatus::going;
    return codec_status(status, LZMA_OK, LZMA_STREAM_END, LZMA_MEM_ERROR);
  }

 private:
  CodecState<lzma_stream, lzma_end> state_;
};

class ZstdCodec {
 public:
  static constexpr std::string_view title = "zstd";
  static constexpr bool may_be_padded = false;

  void begin_member() {
    if (!context_) throw std::bad_alloc();
    // By default it refuses the windows of `zstd --long`.
    ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }

  CodecStatus decode(CodecBuffers& buffers, const std::string& /*name*/) {
    ZSTD_inBuffer in{buffers.input.data(), buffers.input.size(), 0};
    ZSTD_outBuffer out{buffers.room.data(), buffers.room.size(), 0};
    const std::size_t result = ZSTD_decompressStream(context_.get(), &out, &in);
    if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation) throw std::bad_alloc();
    if (ZSTD_isError(result) != 0) return CodecStatus::damaged;
    buffers.input.remove_prefix(in.pos);
    buffers.room = buffers.room.subspan(out.pos);
    return result == 0 ? CodecStatus::member_ended : CodecStatus::going;
  }

 private:
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), &ZSTD_freeDCtx};
};

/// A SymmetricFilter of Boost.Iostreams. Its stock decompressors take a cut zstd or bgzip file for a whole
/// one, and refuse the zeros with which tapes and some archivers pad gzip and bzip2.
template <class Codec>
class Decompressor {
 public:
  using char_type = char;

  explicit Decompressor(std::string name) : name_(std::move(name)) {}

  /// Uses up the input or fills the room. False once the data has ended.
  bool filter(const char*& in, const char* in_end, char*& out, char* out_end, bool is_last) {
    // zlib and libbz2 count in 32 bits.
    constexpr std::ptrdiff_t most_bytes = 1 << 30;
    while (out != out_end && (in != in_end || is_last)) {
      if (!in_member_) {
        if (Codec::may_be_padded) in = std::find_if(in, in_end, [](char byte) { return byte != 0; });
        if constexpr (requires { codec_.end_file(name_); }) {
          if (is_last) codec_.end_file(name_);
        }
        if (in == in_end) return !is_last;
        codec_.begin_member();
      }
      CodecBuffers buffers{{in, in_end}, {out, out + std::min(out_end - out, most_bytes)}, is_last};
      const CodecStatus status = codec_.decode(buffers, name_);
      if (status == CodecStatus::damaged) {
        throw InputError(
            fmt::format("{}: the {} data is damaged; copy or download the file again", name_, Codec::title));
      }
      in_member_ = status == CodecStatus::going;
      if (in_member_ && is_last && buffers.room.data() == out) fail_cut_short(name_, Codec::title);
      in = in_end - buffers.input.size();
      out = buffers.room.data();
    }
    return true;
  }

  void close() {}

 private:
  std::string name_;
  Codec codec_;
  bool in_member_ = false;
};

template <class Codec>
void push_codec(ByteStream& stream) {
  constexpr std::streamsize input_bytes = 64 << 10;
  push_filter(stream, boost::iostreams::symmetric_filter<Decompressor<Codec>>(input_bytes, stream.name()));
}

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
    push_codec<GzipCodec>(stream);
  } else if (starts_as_bzip2(start)) {
    push_codec<Bzip2Codec>(stream);
  } else if (start.starts_with(xz_magic) || starts_as_lzma(start)) {
    push_codec<XzCodec>(stream);
  } else if (starts_as_zstd(start)) {
    push_codec<ZstdCodec>(stream);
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
    fail_cut_short(stream.name(), "compressed");
  for (int layers = 1; push_decompressor(stream); ++layers) {
    if (layers > max_compression_layers) {
      throw InputError(fmt::format("{}: compressed more than {} times over; decompress it first",
                                   stream.name(), max_compression_layers));
    }
  }
}

}  // namespace psidx::detail
