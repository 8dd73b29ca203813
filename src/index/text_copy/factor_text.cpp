#include "index/text_copy/factor_text.hpp"

#include "base/pipeline.hpp"

namespace psidx::detail {

void FactorText::Builder::append(const Codebook::Cut& piece) {
  for (const u32 end : piece.block_ends) starts_.push_back(codes_.size() + end);
  codes_.append(piece.codes);
}

FactorText FactorText::Builder::finish(const Codebook& book) && {
  assert(starts_.size() == ceil_div(size_, block_size) + 1);
  Buffer<FactorBytes> factors;
  Buffer<u8> lengths;
  for (const Factor& factor : book.factors()) {
    factors.push_back(factor.bytes);
    lengths.push_back(static_cast<u8>(factor.length - 1));
  }
  FactorText text;
  text.size_ = size_;
  text.factors_ = Array<FactorBytes>(std::move(factors));
  text.lengths_ = Array<u8>(std::move(lengths));
  text.codes_ = Array<u16>(std::move(codes_));
  text.starts_ = std::move(starts_).finish();
  return text;
}

void FactorText::decode(u64 block, Range wanted, char* out) const {
  // Copies, since the compiler must take it that writing through `out` may change any member.
  const FactorBytes* const factors = factors_.data();
  const u8* const lengths = lengths_.data();
  const u64 last_factor = factors_.size() - 1;
  const u16* code = codes_.data() + std::min(starts_[block], codes_.size());
  const u16* const end = codes_.data() + std::min(starts_[block + 1], codes_.size());
  const auto factor_at = [&] { return std::min<u64>(*code, last_factor); };
  const auto length_of = [&](u64 factor) { return lengths[factor] % sizeof(FactorBytes) + 1; };

  // What is skipped needs only the lengths, which stay in the cache.
  u64 offset = 0;
  for (; code < end && offset + sizeof(FactorBytes) <= wanted.begin; ++code) offset += length_of(factor_at());
  for (; code < end && offset < wanted.end; ++code) {
    const u64 factor = factor_at();
    const u64 length = length_of(factor);
    std::memcpy(out + offset, &factors[factor], sizeof(FactorBytes));
    offset += length;
  }
}

void FactorText::read(std::span<const Range> stretches, char* out) const {
  std::array<char, block_size + sizeof(FactorBytes)> spare{};
  const auto read_one = [&](Range stretch) {
    assert(stretch.begin <= stretch.end && stretch.end <= size_);
    while (!stretch.empty()) {
      const u64 offset = stretch.begin % block_size;
      const u64 size = std::min(stretch.size(), block_size - offset);
      const bool is_in_place = offset == 0 && stretch.size() >= spare.size();
      decode(stretch.begin / block_size, {offset, offset + size}, is_in_place ? out : spare.data());
      if (!is_in_place) std::memcpy(out, &spare[offset], size);
      out += size;
      stretch.begin += size;
    }
  };
  pipeline(
      stretches.size(), [&](u64 i) { starts_.prefetch(stretches[i].begin / block_size); },
      [&](u64 i) {
        const u16* const first = &codes_.clamped(starts_[stretches[i].begin / block_size]);
        const u16* const end = &codes_.clamped(starts_[ceil_div(stretches[i].end, block_size)]);
        // The first lines, and then one of each page, so that the reads of a file that is not cached overlap
        // too.
        for (u64 line = 0; line < 3; ++line) prefetch(first + line * (cache_line / 2));
        constexpr std::ptrdiff_t codes_a_page = 2048;
        for (auto at = codes_a_page; at < end - first; at += codes_a_page) prefetch(first + at);
        return stretches[i];
      },
      [&](u64 /*i*/, Range stretch) { read_one(stretch); });
}

void FactorText::fields(Archive& archive) {
  archive.field("size", size_);
  archive.field("phrases", factors_);
  archive.field("lengths", lengths_);
  archive.field("codes", codes_);
  archive.field("starts", starts_);
  archive.require(!factors_.empty() && factors_.size() == lengths_.size(),
                  "has not one length for each phrase");
  archive.require(starts_.size() == ceil_div(size_, block_size) + 1, "has the wrong number of blocks");
}

}  // namespace psidx::detail
