#include "succinct/bits/quad_vector.hpp"

#include "succinct/bits/byte_scan.hpp"

namespace psidx::detail {
namespace {

/// Where a plane's count starts in its last word.
constexpr u64 count_shift = 48;

}  // namespace

// Until `finish`, the count field of a half's low plane counts the half's escapes.
template <u64 Width>
void QuadLines<Width>::Builder::write(u64 first, std::span<const u8> codes) {
  constexpr u64 each_byte = 0x0101010101010101;
  const auto write_octet = [&](u64 position, u64 eight_codes) {
    const Octet octet(position);
    auto* low = reinterpret_cast<u8*>(&planes_[octet.plane]);
    low[octet.byte] |= static_cast<u8>(gather_bits(eight_codes, octet.reversed));
    low[octet.byte + sizeof(Plane)] |= static_cast<u8>(gather_bits(eight_codes >> 1, octet.reversed));
    low[half_size / 8] += static_cast<u8>((eight_codes >> 2 & each_byte) * each_byte >> 56);
  };
  for (u64 i = 0; i < codes.size();) {
    const u64 position = first + i;
    if (position % 8 == 0 && i + 8 <= codes.size()) {
      write_octet(position, load<u64>(&codes[i]));
      i += 8;
    } else {
      write_octet(position, u64{codes[i++]} << position % 8 * 8);
    }
  }
}

template <u64 Width>
QuadLines<Width> QuadLines<Width>::Builder::finish() && {
  Buffer<u64> group_ranks;
  with_kernel([&](auto /*isa*/) PSIDX_INLINE {
    std::array<u64, 4> ranks{};
    const auto count_half = [&](Plane* half) PSIDX_INLINE {
      const u64 escapes = half->count();
      half->pairs.back()[1] = (half->last_word() & low_mask(count_shift)) | static_cast<u64>(escapes != 0)
                                                                                << 63;
      for (u32 code = 0; code < 4; ++code) ranks[code] += count_matches(half, code, masks_toward_middle[0]);
      ranks[0] -= escapes;
    };
    for (u64 line = 0; line < planes_.size() / 4; ++line) {
      if (line % lines_per_group == 0) group_ranks.append(ranks);
      Plane* planes = &planes_[4 * line];
      count_half(planes);
      const auto at_middle = ranks;
      count_half(planes + 2);
      for (u32 code = 0; code < 4; ++code) {
        planes[code].pairs.back()[1] |= (at_middle[code] - group_ranks[line / lines_per_group * 4 + code])
                                        << count_shift;
      }
    }
  });

  QuadLines vector;
  vector.size_ = size_;
  vector.planes_ = Array<Plane>(std::move(planes_));
  vector.group_ranks_ = Array<u64>(std::move(group_ranks));
  vector.take_hints();
  return vector;
}

template <u64 Width>
void QuadLines<Width>::take_hints() {
  std::array<Buffer<u64>, 4> lines_past;
  for (u64 line = 0; line <= last_line(); ++line) {
    for (u32 code = 0; code < 4; ++code) {
      if (lines_past[code].size() * hint_spacing < rank_at_middle(line, code))
        lines_past[code].push_back(line);
    }
  }
  PackedInts::Builder hints(bits_for(last_line()));
  Buffer<u64> first_hints;
  for (const Buffer<u64>& lines : lines_past) {
    first_hints.push_back(hints.size());
    for (const u64 line : lines) hints.push_back(line);
    hints.push_back(last_line());
  }
  hints_ = std::move(hints).finish();
  first_hints_ = Array<u64>(std::move(first_hints));
}

template <u64 Width>
bool QuadLines<Width>::read(u64 first, std::span<u16> out, const std::array<u16, 4>& names) const {
  using Labels = u16 __attribute__((vector_size(16)));
  static constexpr std::array<Labels, 2> lane_bits{Labels{1, 2, 4, 8, 16, 32, 64, 128},
                                                   Labels{128, 64, 32, 16, 8, 4, 2, 1}};
  const std::array<Labels, 4> named{Labels{} + names[0], Labels{} + names[1], Labels{} + names[2],
                                    Labels{} + names[3]};
  u64 flags = 0;
  for (u64 done = 0; done < out.size();) {
    const Octet octet(first + done);
    const Plane* half = &planes_[octet.plane];
    const Labels lanes = lane_bits[octet.reversed ? 1 : 0];
    const auto low = (lanes & u16{half[0].bytes()[octet.byte]}) == 0;
    const auto high = (lanes & u16{half[1].bytes()[octet.byte]}) == 0;
    const Labels labels = high ? (low ? named[0] : named[1]) : (low ? named[2] : named[3]);
    flags |= half->last_word();
    if ((first + done) % 8 == 0 && done + 8 <= out.size()) {
      std::memcpy(&out[done], &labels, sizeof labels);
      done += 8;
    } else {
      for (u64 lane = (first + done) % 8; lane < 8 && done < out.size(); ++lane) out[done++] = labels[lane];
    }
  }
  return flags >> 63 != 0;
}

template <u64 Width>
void QuadLines<Width>::fields(Archive& archive) {
  archive.field("size", size_);
  archive.field("lines", planes_);
  archive.field("group_ranks", group_ranks_);
  archive.field("hints", hints_);
  archive.field("first_hints", first_hints_);
  archive.require(planes_.size() == 4 * line_count(size_) &&
                      group_ranks_.size() == 4 * ceil_div(line_count(size_), lines_per_group) &&
                      first_hints_.size() == 4,
                  "has the wrong number of lines");
}

template class QuadLines<1>;
template class QuadLines<2>;

}  // namespace psidx::detail
