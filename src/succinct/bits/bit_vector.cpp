#include "succinct/bits/bit_vector.hpp"

#include <vector>

namespace psidx::detail {

void BitVector::Builder::append(u64 bits, u64 count) {
  lines_.grow((size_ + count) / line_bits + 1);
  while (count > 0) {
    const u64 offset = size_ % line_bits;
    const u64 taken = std::min({count, 64 - offset % 64, line_bits - offset});
    lines_[size_ / line_bits][offset / 64] |= (bits & ~u64{0} >> (64 - taken)) << offset % 64;
    bits = bits >> 1 >> (taken - 1);
    count -= taken;
    size_ += taken;
  }
}

BitVector BitVector::Builder::finish() && {
  lines_.grow(size_ / line_bits + 1);
  Buffer<u64> groups;
  std::array<std::vector<u64>, 2> samples;
  std::array<u64, 2> passed{};
  for (u64 line = 0; line < lines_.size(); ++line) {
    if (line % lines_per_group == 0) groups.push_back(passed[1]);
    const u64 header = passed[1] - groups[line / lines_per_group];
    const u64 end = std::min(size_, (line + 1) * line_bits);
    for (u64 position = line * line_bits; position < end; position += 64) {
      const u64 ones = lines_[line][position % line_bits / 64];
      const u64 zeros = ~ones & ~u64{0} >> (64 - std::min<u64>(end - position, 64));
      for (const u64 bit : {0, 1}) {
        const u64 word = bit == 1 ? ones : zeros;
        const u64 left = samples[bit].size() * sample_step - passed[bit];
        const u64 count = count_ones(word);
        if (left < count) samples[bit].push_back(position + Portable::select_in_word(word, left));
        passed[bit] += count;
      }
    }
    lines_[line].back() |= header << 48;
  }
  for (auto& positions : samples) positions.push_back(size_);

  BitVector bits;
  bits.size_ = size_;
  bits.zero_samples_ = samples[0].size();
  samples[0].insert(samples[0].end(), samples[1].begin(), samples[1].end());
  bits.samples_ = PackedInts(samples[0]);
  bits.lines_ = Array<Line>(std::move(lines_));
  bits.groups_ = Array<u64>(std::move(groups));
  return bits;
}

BitVector::BitVector(u64 size, std::span<const u64> ones) {
  Builder builder;
  auto one = ones.begin();
  for (u64 first = 0; first < size; first += 64) {
    u64 word = 0;
    for (; one != ones.end() && *one < first + 64; ++one) word |= u64{1} << (*one - first);
    builder.append(word, std::min<u64>(size - first, 64));
  }
  *this = std::move(builder).finish();
}

u64 BitVector::search_line(bool bit, u64 rank, u64 wrong_guess) const {
  const Range span = sampled_span(bit, rank);
  Range lines{span.begin / line_bits, span.end / line_bits + 1};
  const auto cut_at = [&](u64 line) {
    if (lines.begin < line && line < lines.end)
      (count_before(bit, line) <= rank ? lines.begin : lines.end) = line;
  };
  // A wrong guess is nearly always off by one.
  for (const u64 line : {wrong_guess, wrong_guess - 1, wrong_guess + 1, wrong_guess + 2}) cut_at(line);
  while (lines.begin + 1 < lines.end) cut_at(lines.begin + lines.size() / 2);
  return lines.begin;
}

u64 BitVector::copy(Range range, std::vector<u8>& bytes) const {
  constexpr u64 line_bytes = line_bits / 8;
  const u64 skipped = range.begin % line_bits;
  const u64 count = ceil_div(skipped + range.size(), line_bits);
  bytes.resize(count * line_bytes + sizeof(u64));
  for (u64 i = 0; i < count; ++i)
    std::memcpy(&bytes[i * line_bytes], &lines_.clamped(range.begin / line_bits + i), line_bytes);
  return skipped;
}

void BitVector::fields(Archive& archive) {
  archive.field("size", size_);
  archive.field("lines", lines_);
  archive.field("groups", groups_);
  archive.field("zero_samples", zero_samples_);
  archive.field("samples", samples_);
  archive.require(size_ / line_bits <= lines_.size(), "has too few lines for its bits");
}

}  // namespace psidx::detail
