#include "index/text_copy/codebook_learning.hpp"

#include "base/pipeline.hpp"
#include "base/varint.hpp"

namespace psidx::detail {
namespace {

u64 hash_of_pair(const Factor& first, const Factor& second) {
  const auto hash_of = [](const Factor& factor) {
    const char* const bytes = factor.bytes.data();
    return (load<u64>(bytes) ^ std::rotl(load<u64>(bytes + 8), 29)) * 0x9e3779b97f4a7c15 + factor.length;
  };
  return (std::rotl(hash_of(first), 32) + hash_of(second)) * 0xd6e8feb86659fd93 >> 32;
}

class FactorLearner {
 public:
  explicit FactorLearner(u64 most) : most_(most), meetings_(std::bit_floor(64 * most)) {
    candidates_.reserve(2 * most);
    for (u32 byte = 0; byte < 256; ++byte) candidates_.push_back({{{static_cast<char>(byte)}, 1}, 0, 0});
  }

  [[nodiscard]] u64 bytes_read() const { return bytes_read_; }

  [[nodiscard]] Codebook book() const {
    std::vector<Factor> factors;
    factors.reserve(candidates_.size());
    for (const Candidate& candidate : candidates_) factors.push_back(candidate.factor);
    return Codebook(std::move(factors));
  }

  /// The last round only ranks the factors, since nothing would be left to try new ones on.
  void run_round(std::string_view text, bool is_last) {
    constexpr u64 piece_size = u64{1} << 16;
    const Codebook known = book();
    const u64 size = text.size();
    for (Codebook::Cut cut; !text.empty();) {
      known.cut(take_bytes(text, piece_size), cut);
      for (const u16 code : cut.codes) candidates_[code].uses += one_use;
      if (!is_last) join_frequent_pairs(cut.codes, known.factors());
    }
    // A new factor is credited with half the meetings of its parts, since other new ones will compete for
    // them. Its counter starts again, so that it can come back if it is dropped.
    for (u64 i = 0; i < joined_.size(); ++i) {
      const u32 meetings = std::exchange(*joined_[i], 0) + 1U - meetings_to_join;
      candidates_[known.factors().size() + i].uses = meetings * one_use / 2;
    }
    joined_.clear();
    bytes_read_ += size;
    keep_most_used(size);
  }

 private:
  static constexpr u8 meetings_to_join = 3;
  /// Uses fade from round to round, and so are counted in fractions.
  static constexpr u32 one_use = 16;

  struct Candidate {
    Factor factor;
    u32 uses;
    /// The bytes in which it had the chance of them.
    u32 chances;
  };

  /// Pairs that share a counter are joined too soon, or never. That costs little, and spares the table keys.
  void join_frequent_pairs(std::span<const u16> codes, std::span<const Factor> factors) {
    pipeline(
        codes.size() - 1,
        [&](u64 i) {
          const u64 hash = hash_of_pair(factors[codes[i]], factors[codes[i + 1]]);
          u8* const counter = &meetings_[hash & (meetings_.size() - 1)];
          prefetch(counter);
          return counter;
        },
        [&](u64 i, u8* counter) {
          *counter = static_cast<u8>(std::min(*counter + 1, 255));
          if (*counter != meetings_to_join) return;
          Factor joined = factors[codes[i]];
          const Factor& second = factors[codes[i + 1]];
          if (u64{joined.length} + second.length > joined.bytes.size() || candidates_.size() == 2 * most_) {
            *counter = 0;
            return;
          }
          std::copy_n(second.bytes.begin(), second.length, joined.bytes.begin() + joined.length);
          joined.length = static_cast<u8>(joined.length + second.length);
          candidates_.push_back({joined, 0, 0});
          joined_.push_back(counter);
        });
  }

  /// Orders the factors by how often they are used, and drops the last. Earlier rounds count for less, since
  /// a longer factor may have taken a shorter one's place.
  void keep_most_used(u64 round_size) {
    std::vector<u64> keys(candidates_.size());
    for (u64 i = 0; i < keys.size(); ++i) {
      auto& [factor, uses, chances] = candidates_[i];
      chances += static_cast<u32>(round_size);
      keys[i] = ~((u64{uses} << 24) / chances) << 32 | i;
      uses -= uses / 4;
      chances -= chances / 4;
    }
    std::ranges::sort(keys);
    std::vector<Candidate> kept;
    kept.reserve(2 * most_);
    u64 room = most_ - 256;
    for (const u64 key : keys) {
      const Candidate& candidate = candidates_[key & low_mask(32)];
      if (candidate.factor.length > 1 && room == 0) continue;
      room -= candidate.factor.length > 1 ? 1 : 0;
      kept.push_back(candidate);
    }
    candidates_ = std::move(kept);
  }

  u64 most_;
  std::vector<Candidate> candidates_;
  Buffer<u8> meetings_;
  /// The counters of the factors that this round has made.
  std::vector<u8*> joined_;
  u64 bytes_read_ = 0;
};

}  // namespace

Codebook learn_factors(std::string_view sample, u64 most) {
  FactorLearner learner(most);
  while (!sample.empty()) {
    const std::string_view part = take_bytes(sample, std::max<u64>(learner.bytes_read() / 3, 1024));
    learner.run_round(part, sample.empty());
  }
  return learner.book();
}

}  // namespace psidx::detail
