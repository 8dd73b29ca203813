#pragma once

#include <span>
#include <vector>

#include "succinct/bits/sparse_set.hpp"

namespace psidx::detail {

/// Two shortcuts from words to records: where each record ends, and for the commonest words, a bit for each
/// record that says whether it holds the word. The words' tree knows both, but takes a step at each level.
class RecordSets {
 public:
  RecordSets() = default;
  /// `words` are the tokens' runs, of which run 0 closes each record. The bits take at most `budget` bytes.
  RecordSets(std::span<const u32> words, u32 run_count, u64 budget);

  /// The position of each record's closing token.
  [[nodiscard]] const SparseSet& ends() const { return ends_; }
  /// A bit for each record, from the lowest of the first word. Empty unless the word is among the commonest.
  [[nodiscard]] std::span<const u64> records_with(u32 run) const;

  void fields(Archive& archive);

 private:
  [[nodiscard]] u64 words_per_set() const { return ceil_div(ends_.size(), 64); }

  SparseSet ends_;
  /// The runs that have a set, and their sets in that order.
  SparseSet runs_;
  Array<u64> bits_;
};

}  // namespace psidx::detail
