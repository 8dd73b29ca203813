#include "index/records/phrase_text.hpp"

#include "base/pipeline.hpp"

namespace psidx::detail {

void PhraseText::Builder::append(const PhraseBook::Cut& piece) {
  for (const u32 end : piece.block_ends) starts_.push_back(codes_.size() + end);
  codes_.append(piece.codes);
}

PhraseText PhraseText::Builder::finish(const PhraseBook& book) && {
  assert(starts_.size() == ceil_div(size_, block_size) + 1);
  Buffer<PhraseBytes> phrases;
  Buffer<u8> lengths;
  for (const Phrase& phrase : book.phrases()) {
    phrases.push_back(phrase.bytes);
    lengths.push_back(static_cast<u8>(phrase.length - 1));
  }
  PhraseText text;
  text.size_ = size_;
  text.phrases_ = Array<PhraseBytes>(std::move(phrases));
  text.lengths_ = Array<u8>(std::move(lengths));
  text.codes_ = Array<u16>(std::move(codes_));
  text.starts_ = std::move(starts_).finish();
  return text;
}

void PhraseText::decode(u64 block, Range wanted, char* out) const {
  // Copies, since the compiler must take it that writing through `out` may change any member.
  const PhraseBytes* const phrases = phrases_.data();
  const u8* const lengths = lengths_.data();
  const u64 last_phrase = phrases_.size() - 1;
  const u16* code = codes_.data() + std::min(starts_[block], codes_.size());
  const u16* const end = codes_.data() + std::min(starts_[block + 1], codes_.size());
  const auto phrase_at = [&] { return std::min<u64>(*code, last_phrase); };
  const auto length_of = [&](u64 phrase) { return lengths[phrase] % sizeof(PhraseBytes) + 1; };

  // What is skipped needs only the lengths, which stay in the cache.
  u64 offset = 0;
  for (; code < end && offset + sizeof(PhraseBytes) <= wanted.begin; ++code) offset += length_of(phrase_at());
  for (; code < end && offset < wanted.end; ++code) {
    const u64 phrase = phrase_at();
    const u64 length = length_of(phrase);
    std::memcpy(out + offset, &phrases[phrase], sizeof(PhraseBytes));
    offset += length;
  }
}

void PhraseText::read(std::span<const Range> stretches, char* out) const {
  std::array<char, block_size + sizeof(PhraseBytes)> spare{};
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

void PhraseText::fields(Archive& archive) {
  archive.field("size", size_);
  archive.field("phrases", phrases_);
  archive.field("lengths", lengths_);
  archive.field("codes", codes_);
  archive.field("starts", starts_);
  archive.require(!phrases_.empty() && phrases_.size() == lengths_.size(),
                  "has not one length for each phrase");
  archive.require(starts_.size() == ceil_div(size_, block_size) + 1, "has the wrong number of blocks");
}

}  // namespace psidx::detail
