#include "index/text_copy/packed_bases.hpp"

#include "base/pipeline.hpp"

namespace psidx::detail {
namespace {

constexpr std::string_view coded_bases = "ACGT";
constexpr u8 not_a_base = 4;

constexpr auto codes_of_bytes = [] {
  std::array<u8, 256> codes{};
  codes.fill(not_a_base);
  for (u8 code = 0; code < 4; ++code) codes[static_cast<u8>(coded_bases[code])] = code;
  return codes;
}();

constexpr auto bases_of_four_codes = [] {
  std::array<std::array<char, 4>, 256> bases{};
  for (u64 codes = 0; codes < bases.size(); ++codes) {
    for (u64 i = 0; i < 4; ++i) bases[codes][i] = coded_bases[codes >> 2 * i & 3];
  }
  return bases;
}();

}  // namespace

void PackedBases::Piece::encode(std::string_view bytes) {
  constexpr u16 one_longer = 256;
  codes.resize(ceil_div(bytes.size(), 4));
  runs.clear();
  u32 window = 0;
  for (u32 i = 0; i < bytes.size(); ++i) {
    const auto byte = static_cast<u8>(bytes[i]);
    const u32 code = codes_of_bytes[byte];
    window = (i % 4 == 0 ? 0 : window) | code % 4 << i % 4 * 2;
    codes[i / 4] = static_cast<u8>(window);
    if (code != not_a_base) [[likely]]
      continue;
    if (i % longest_run != 0 && bytes[i - 1] == bytes[i]) {
      runs.back() = {i, static_cast<u16>(runs.back().fill + one_longer)};
    } else {
      runs.push_back({i, byte});
    }
  }
}

void PackedBases::Builder::append(const Piece& piece) {
  for (const Piece::Run run : piece.runs) {
    const u64 last = 4 * filled_ + run.last;
    lasts_.push_back(last);
    mixed_blocks_[last / block_size / 8] |= static_cast<u8>(1U << last / block_size % 8);
    fills_.push_back(run.fill);
  }
  std::ranges::copy(piece.codes, codes_.begin() + filled_);
  filled_ += piece.codes.size();
}

PackedBases PackedBases::Builder::finish() && {
  assert(filled_ == codes_.size());
  PackedBases bases;
  bases.size_ = size_;
  bases.codes_ = Array<u8>(std::move(codes_));
  bases.lasts_ = lasts_.finish();
  bases.fills_ = Array<u16>(std::move(fills_));
  bases.mixed_blocks_ = Array<u8>(std::move(mixed_blocks_));
  return bases;
}

bool PackedBases::may_have_exceptions(Range stretch) const {
  const auto is_mixed = [&](u64 block) { return (mixed_blocks_[block / 8] >> block % 8 & 1) != 0; };
  return stretch.size() > block_size || is_mixed(stretch.begin / block_size) ||
         is_mixed(stretch.end / block_size);
}

void PackedBases::unpack(Range stretch, char* out) const {
  // A word that is loaded at any base's byte holds this many bases from that one on.
  constexpr u64 step = 28;
  const u8* codes = codes_.data() + stretch.begin / 4;
  const auto unpack_step = [&](char* bases) {
    const u64 word = load<u64>(codes) >> stretch.begin % 4 * 2;
#pragma GCC unroll 7
    for (u64 i = 0; i < step / 4; ++i)
      std::memcpy(bases + 4 * i, &bases_of_four_codes[word >> 8 * i & 255], 4);
    codes += step / 4;
  };
  u64 left = stretch.size();
  for (; left > step; left -= step, out += step) unpack_step(out);
  std::array<char, step> last;
  unpack_step(last.data());
  std::copy_n(last.data(), left, out);
}

void PackedBases::restore_exceptions(Range stretch, char* out) const {
  u64 next = stretch.begin;
  for (u64 run = lasts_.rank(next); run < fills_.size() && next < stretch.end; ++run) {
    const u64 run_end = lasts_[run] + 1;
    const u64 begin = std::max(run_end - std::min<u64>(fills_[run] / 256 + 1, run_end), next);
    next = std::min(run_end, stretch.end);
    if (begin >= next) return;
    std::fill(out + (begin - stretch.begin), out + (next - stretch.begin), static_cast<char>(fills_[run]));
  }
}

void PackedBases::read(std::span<const Range> stretches, char* out) const {
  pipeline<16>(
      stretches.size(),
      [&](u64 i) {
        // A line of each page, so that the reads of a file that is not cached overlap too.
        for (u64 at = stretches[i].begin / 4; at < stretches[i].end / 4; at += 4096)
          prefetch(codes_.data() + at);
        prefetch(codes_.data() + stretches[i].end / 4);
      },
      [&](u64 i) {
        assert(stretches[i].begin <= stretches[i].end && stretches[i].end <= size_);
        unpack(stretches[i], out);
        if (may_have_exceptions(stretches[i])) restore_exceptions(stretches[i], out);
        out += stretches[i].size();
      });
}

void PackedBases::fields(Archive& archive) {
  archive.field("size", size_);
  archive.field("codes", codes_);
  archive.field("lasts", lasts_);
  archive.field("fills", fills_);
  archive.field("mixed_blocks", mixed_blocks_);
  archive.require(mixed_blocks_.size() == size_ / block_size / 8 + 1, "has the wrong number of blocks");
  archive.require(codes_.size() == ceil_div(size_, 4), "has the wrong number of codes");
  archive.require(lasts_.size() == fills_.size(), "has not one fill for each run");
}

}  // namespace psidx::detail
