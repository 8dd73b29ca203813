#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "store/array.hpp"

namespace psidx::detail {

/// Up to 16 bytes, padded with zeros, so that one vector move copies any factor.
using FactorBytes = std::array<char, 16>;

struct Factor {
  FactorBytes bytes{};
  u8 length = 0;
};

/// Numbered factors, into which it cuts a text by taking the longest at each step.
///
/// The longest is found by binary search on its length, as routers find the longest prefix (Waldvogel,
/// Varghese, Turner and Plattner 1997): four probes of a hash table, with no branch. The table may lose an
/// entry or mistake one. That costs a little compression and no more, since each factor is checked.
class Codebook {
 public:
  static constexpr u64 most_factors = u64{1} << 16;
  /// No factor crosses a multiple of this. So the blocks are cut side by side, and their cache misses
  /// overlap.
  static constexpr u64 block_size = 256;

  /// A text as the numbers of its factors.
  struct Cut {
    std::vector<u16> codes;
    /// Where each block's codes end.
    std::vector<u32> block_ends;
  };

  /// `factors` hold each single byte, so that any text can be cut, and the most useful come first.
  explicit Codebook(std::vector<Factor> factors);

  [[nodiscard]] const std::vector<Factor>& factors() const { return factors_; }
  void cut(std::string_view text, Cut& out) const;

 private:
  /// Four entries. Each has the fingerprint of a string, and the longest factor that the string starts with.
  struct Bucket {
    u64 fingerprints;
    std::array<u16, 4> factors;
  };

  /// The search for a block's next factor.
  struct Lane {
    u32 at;
    u32 end;
    u32 next_code;
    /// The longest length at which a probe succeeded, and the factor that it gave.
    u32 reached;
    u32 factor;
    u64 hash = 0;
  };

  [[nodiscard]] Lane lane_at(const char* text, u32 at, u32 end, u32 next_code) const {
    return {at, end, next_code, 1, singles_[static_cast<u8>(text[at])]};
  }
  [[nodiscard]] Bucket& bucket_of(u64 hash) const { return buckets_[hash >> shift_]; }
  void insert(u64 hash, u16 factor);
  void try_longer(const char* text, u32 step, std::span<Lane> lanes) const;
  [[nodiscard]] u16 checked_factor(const char* text, const Lane& lane) const;

  std::vector<Factor> factors_;
  std::array<u16, 256> singles_{};
  Buffer<Bucket> buckets_;
  u32 shift_;
};

}  // namespace psidx::detail
