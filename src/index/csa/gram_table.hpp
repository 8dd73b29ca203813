#pragma once

#include <string_view>

#include "index/csa/alphabet.hpp"
#include "succinct/runs/strict_runs.hpp"

namespace psidx::detail {

/// The rows of every string of k of the commonest symbols, so that a search can skip its first k steps, which
/// have the widest ranges and cost most. By default those are 8-mers for a chromosome, and three letters for
/// prose.
class GramTable {
 public:
  static constexpr u64 no_entry = ~u64{0};

  GramTable() = default;
  GramTable(const Alphabet& alphabet, const StrictRuns& psi, u64 entry_limit);

  [[nodiscard]] u64 length() const { return length_; }

  /// The entry for the last `length()` bytes of the pattern, if it has one.
  [[nodiscard]] u64 entry(std::string_view pattern) const {
    if (pattern.size() < length_ || length_ == 0) return no_entry;
    u64 index = 0;
    u32 seen = 0;
    for (const char byte : pattern.substr(pattern.size() - length_)) {
      const u32 digit = digits_[static_cast<u8>(byte)];
      index = index * bytes_.size() + digit;
      seen |= digit;
    }
    return seen < no_digit ? index : no_entry;
  }

  void prefetch(u64 entry) const { bounds_.prefetch(2 * entry); }
  [[nodiscard]] Range rows(u64 entry) const { return {bounds_[2 * entry], bounds_[2 * entry + 1]}; }

  void fields(Archive& archive);

 private:
  static constexpr u16 no_digit = 256;

  void number_bytes();

  u64 length_ = 0;
  /// A gram is a number whose digits stand for these bytes.
  Array<u8> bytes_;
  PackedInts bounds_;
  std::array<u16, 256> digits_{};
};

}  // namespace psidx::detail
