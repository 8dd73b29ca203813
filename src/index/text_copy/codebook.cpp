#include "index/text_copy/codebook.hpp"

namespace psidx::detail {
namespace {

using FactorWords = std::array<u64, 2>;
constexpr u64 in_each_entry = 0x0001'0001'0001'0001;

/// The first `length` of 16 bytes, and then zeros.
inline FactorWords factor_prefix(const char* bytes, u64 length) {
  static constexpr auto masks = [] {
    std::array<FactorWords, sizeof(FactorBytes) + 1> table{};
    for (u64 size = 0; size < table.size(); ++size) {
      for (u64 i = 0; i < size; ++i) table[size][i / 8] |= u64{0xff} << i % 8 * 8;
    }
    return table;
  }();
  return {load<u64>(bytes) & masks[length][0], load<u64>(bytes + 8) & masks[length][1]};
}

inline u64 hash_of_prefix(const char* bytes, u64 length) {
  const FactorWords words = factor_prefix(bytes, length);
  const u64 sum = words[0] * 0x9e3779b97f4a7c15 + words[1] * 0xc2b2ae3d27d4eb4f + length;
  return (sum ^ sum >> 32) * 0xd6e8feb86659fd93;
}

/// Never 0, which marks a free entry.
u64 fingerprint_of(u64 hash) { return (hash >> 24 & 0xffff) | 1; }

/// Which of four entries is the first to hold `fingerprint`; 4 if none does.
u64 entry_with(u64 fingerprints, u64 fingerprint) {
  const u64 differences = fingerprints ^ fingerprint * in_each_entry;
  const u64 zeros = (differences - in_each_entry) & ~differences & in_each_entry << 15;
  // The top bit spares the count a branch for a word of zeros.
  return static_cast<u64>(std::countr_zero(zeros >> 15 | u64{1} << 63) + 1) / 16;
}

}  // namespace

Codebook::Codebook(std::vector<Factor> factors)
    : factors_(std::move(factors)),
      buckets_(std::bit_ceil(factors_.size())),
      shift_(64 - bits_for(buckets_.size() - 1)) {
  assert(factors_.size() >= singles_.size() && factors_.size() <= most_factors);
  for (u64 number = 0; number < factors_.size(); ++number) {
    const auto& [bytes, length] = factors_[number];
    if (length == 1) {
      singles_[static_cast<u8>(bytes[0])] = static_cast<u16>(number);
    } else {
      insert(hash_of_prefix(bytes.data(), length), static_cast<u16>(number));
    }
  }
  // The search must also succeed at each shorter length that it tries on its way to a factor. Such a marker
  // stands for the longest factor within it, in case the search gets no further.
  for (const auto& [bytes, length] : factors_) {
    u16 longest = singles_[static_cast<u8>(bytes[0])];
    const u32 beyond_first = length - 1U;
    const u32 last_marker = 1 + (beyond_first & (beyond_first - 1));
    for (u32 size = 2; size <= last_marker; ++size) {
      const u64 hash = hash_of_prefix(bytes.data(), size);
      const u64 entry = entry_with(bucket_of(hash).fingerprints, fingerprint_of(hash));
      const auto untried_bits = static_cast<u64>(std::countr_zero(size - 1));
      if (entry < 4) {
        longest = bucket_of(hash).factors[entry];
      } else if ((beyond_first & ~low_mask(untried_bits)) == size - 1) {
        insert(hash, longest);
      }
    }
  }
}

void Codebook::insert(u64 hash, u16 factor) {
  Bucket& bucket = bucket_of(hash);
  const u64 entry = entry_with(bucket.fingerprints, 0);
  if (entry == bucket.factors.size()) return;
  bucket.fingerprints |= fingerprint_of(hash) << 16 * entry;
  bucket.factors[entry] = factor;
}

void Codebook::try_longer(const char* text, u32 step, std::span<Lane> lanes) const {
  const Bucket* const buckets = buckets_.data();
  const u32 shift = shift_;
  for (Lane& lane : lanes) {
    lane.hash = hash_of_prefix(text + lane.at, lane.reached + step);
    prefetch(&buckets[lane.hash >> shift]);
  }
  for (Lane& lane : lanes) {
    const Bucket& bucket = buckets[lane.hash >> shift];
    const u64 entry = entry_with(bucket.fingerprints, fingerprint_of(lane.hash));
    const bool is_found = choose(entry < 4, lane.end, 0) >= lane.at + lane.reached + step;
    lane.reached += is_found ? step : 0;
    lane.factor = static_cast<u32>(choose(is_found, bucket.factors[entry % 4], lane.factor));
  }
}

inline u16 Codebook::checked_factor(const char* text, const Lane& lane) const {
  const auto& [bytes, length] = factors_[lane.factor];
  const FactorWords words = factor_prefix(text + lane.at, length);
  const bool is_there = length <= lane.reached && words[0] == load<u64>(bytes.data()) &&
                        words[1] == load<u64>(bytes.data() + 8);
  return is_there ? static_cast<u16>(lane.factor) : singles_[static_cast<u8>(text[lane.at])];
}

void Codebook::cut(std::string_view text, Cut& out) const {
  const std::string padded = std::string(text).append(sizeof(FactorBytes), '\0');
  const char* const bytes = padded.data();
  const auto size = static_cast<u32>(text.size());
  // At first each block's codes start where the block does.
  out.codes.resize(size);
  out.block_ends.resize(ceil_div(size, block_size));
  std::vector<Lane> lanes;
  for (u32 at = 0; at < size; at += block_size) {
    lanes.push_back(lane_at(bytes, at, std::min<u32>(at + block_size, size), at));
  }
  while (!lanes.empty()) {
    for (u32 step = sizeof(FactorBytes) / 2; step > 0; step /= 2) try_longer(bytes, step, lanes);
    for (const Lane& lane : lanes) prefetch(&factors_[lane.factor]);
    u64 kept = 0;
    for (const Lane& lane : lanes) {
      const u16 factor = checked_factor(bytes, lane);
      const u32 next = lane.at + factors_[factor].length;
      out.codes[lane.next_code] = factor;
      if (next < lane.end) {
        lanes[kept++] = lane_at(bytes, next, lane.end, lane.next_code + 1);
      } else {
        out.block_ends[lane.at / block_size] = lane.next_code + 1;
      }
    }
    lanes.resize(kept);
  }

  u32 count = 0;
  for (u64 block = 0; block < out.block_ends.size(); ++block) {
    const u64 code_count = out.block_ends[block] - block * block_size;
    std::memmove(&out.codes[count], &out.codes[block * block_size], code_count * sizeof(u16));
    out.block_ends[block] = count += static_cast<u32>(code_count);
  }
  out.codes.resize(count);
}

}  // namespace psidx::detail
