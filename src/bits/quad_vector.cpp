#include "bits/quad_vector.hpp"

namespace psidx::detail {
namespace {

constexpr u64 each_byte = 0x0101010101010101;
constexpr u64 count_shift = 48;

/// Gathers the lowest bit of each byte into one byte, forward or reversed.
u64 gather_bits(u64 bytes, bool reversed) {
  return (bytes & each_byte) * (reversed ? 0x8040201008040201 : 0x0102040810204080) >> 56;
}

/// Eight consecutive codes fill one byte of each of two planes.
struct Octet {
  explicit Octet(u64 position) : line(position / QuadVector::line_size) {
    constexpr u64 per_half = QuadVector::half_size / 8;
    const u64 index = position % QuadVector::line_size / 8;
    reversed = index < per_half;
    plane = reversed ? 0 : 2;
    byte = reversed ? per_half - 1 - index : index - per_half;
  }

  u64 line;
  u64 plane;
  u64 byte;
  bool reversed;
};

}  // namespace

constexpr std::array<QuadVector::Plane, QuadVector::line_size + 1> QuadVector::masks_toward_middle = [] {
  std::array<Plane, line_size + 1> masks{};
  for (u64 length = 0; length <= half_size; ++length) {
    masks[half_size - length] = masks[half_size + length] =
        length < 64 ? Plane{low_mask(length), 0} : Plane{~u64{0}, low_mask(length - 64)};
  }
  return masks;
}();

// Until `finish`, the count field of a half's low plane counts the half's escapes.
void QuadVector::Builder::write(u64 first, std::span<const u8> codes) {
  const auto write_octet = [&](u64 position, u64 eight_codes) {
    const Octet octet(position);
    Plane* half = &lines_[octet.line].planes[octet.plane];
    half[0][octet.byte / 8] |= gather_bits(eight_codes, octet.reversed) << octet.byte % 8 * 8;
    half[1][octet.byte / 8] |= gather_bits(eight_codes >> 1, octet.reversed) << octet.byte % 8 * 8;
    half[0][1] += (eight_codes >> 2 & each_byte) * each_byte >> 56 << count_shift;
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

QuadVector QuadVector::Builder::finish() && {
  Buffer<u64> group_ranks;
  with_kernel([&](auto /*isa*/) PSIDX_INLINE {
    std::array<u64, 4> ranks{};
    const auto count_half = [&](Plane* half) PSIDX_INLINE {
      const u64 escapes = count_in(half[0]);
      half[0][1] = (half[0][1] & low_mask(count_shift)) | static_cast<u64>(escapes != 0) << 63;
      for (u32 code = 0; code < 4; ++code) {
        const Plane found = matches(half, code);
        ranks[code] += count_ones(found[0]) + count_ones(found[1] & low_mask(count_shift));
      }
      ranks[0] -= escapes;
    };
    for (u64 index = 0; index < lines_.size(); ++index) {
      if (index % lines_per_group == 0) group_ranks.append(ranks);
      auto& planes = lines_[index].planes;
      count_half(planes.data());
      const auto at_middle = ranks;
      count_half(&planes[2]);
      for (u32 code = 0; code < 4; ++code) {
        planes[code][1] |= (at_middle[code] - group_ranks[index / lines_per_group * 4 + code]) << count_shift;
      }
    }
  });

  QuadVector vector;
  vector.size_ = size_;
  vector.lines_ = Array<Line>(std::move(lines_));
  vector.group_ranks_ = Array<u64>(std::move(group_ranks));
  vector.take_hints();
  return vector;
}

void QuadVector::take_hints() {
  const u64 last_line = lines_.size() - 1;
  std::array<Buffer<u64>, 4> lines_past;
  for (u64 line = 0; line <= last_line; ++line) {
    for (u32 code = 0; code < 4; ++code) {
      if (lines_past[code].size() * hint_spacing < rank_at_middle(line, code))
        lines_past[code].push_back(line);
    }
  }
  PackedInts::Builder hints(bits_for(last_line));
  Buffer<u64> first_hints;
  for (const Buffer<u64>& lines : lines_past) {
    first_hints.push_back(hints.size());
    for (const u64 line : lines) hints.push_back(line);
    hints.push_back(last_line);
  }
  hints_ = std::move(hints).finish();
  first_hints_ = Array<u64>(std::move(first_hints));
}

bool QuadVector::read(u64 first, std::span<u16> out, const std::array<u16, 4>& names) const {
  // Four names at a time, looked up by four low bits and four high bits. It pays for a long stretch only.
  constexpr u64 shortest_with_table = 2048;
  u64 flags = 0;
  u64 done = 0;
  const auto read_singly = [&](u64 end) {
    for (; done < end; ++done) {
      const Cursor cursor = at(first + done);
      out[done] = names[cursor.code()];
      flags |= cursor.flag_word();
    }
  };
  if (out.size() >= shortest_with_table) {
    std::array<std::array<std::array<u16, 4>, 256>, 2> quartets;
    for (u64 bits = 0; bits < 256; ++bits) {
      for (u64 i = 0; i < 4; ++i) {
        quartets[0][bits][i] = quartets[1][bits][3 - i] = names[(bits >> i & 1) + 2 * (bits >> (4 + i) & 1)];
      }
    }
    for (read_singly((8 - first % 8) % 8); done + 8 <= out.size(); done += 8) {
      const Octet octet(first + done);
      const Plane* half = &lines_[octet.line].planes[octet.plane];
      const u64 low = half[0][octet.byte / 8] >> octet.byte % 8 * 8 & 0xff;
      const u64 high = half[1][octet.byte / 8] >> octet.byte % 8 * 8 & 0xff;
      const auto& table = quartets[octet.reversed ? 1 : 0];
      std::memcpy(&out[done + (octet.reversed ? 4 : 0)], &table[(low & 0xf) | (high & 0xf) << 4], 8);
      std::memcpy(&out[done + (octet.reversed ? 0 : 4)], &table[low >> 4 | (high & 0xf0)], 8);
      flags |= half[0][1];
    }
  }
  read_singly(out.size());
  return flags >> 63 != 0;
}

void QuadVector::fields(Archive& archive) {
  archive.field("size", size_);
  archive.field("lines", lines_);
  archive.field("group_ranks", group_ranks_);
  archive.field("hints", hints_);
  archive.field("first_hints", first_hints_);
  archive.require(lines_.size() == line_count(size_) &&
                      group_ranks_.size() == 4 * ceil_div(lines_.size(), lines_per_group) &&
                      first_hints_.size() == 4,
                  "has the wrong number of lines");
}

}  // namespace psidx::detail
