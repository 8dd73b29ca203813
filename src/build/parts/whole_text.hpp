#pragma once

#include "base/progress_meter.hpp"
#include "build/parts/partial_csa.hpp"
#include "build/parts/text_spool.hpp"

namespace psidx::detail {

/// About how many nanoseconds each kind of work takes for a symbol. Progress is measured in these.
namespace cost {
inline constexpr u64 sorting = 110;
/// These two are parts of sorting.
inline constexpr u64 coding = 4;
inline constexpr u64 reading_suffixes = 12;
inline constexpr u64 merging = 50;
inline constexpr u64 walking = 20;
inline constexpr u64 encoding = 6;
inline constexpr u64 decoding = 4;
inline constexpr u64 pairing = 2;
inline constexpr u64 scanning = 2;
/// Looking up phrases, beside the scan that finds them.
inline constexpr u64 parsing = 4;
}  // namespace cost

/// The text of which the parts of one build are stretches, and what all work on those parts needs.
struct WholeText {
  [[nodiscard]] u64 size() const { return ends.empty() ? 0 : ends.back() + 1; }

  /// The symbols of the positions from `first` on.
  void read_symbols(const TextSpool& text, u64 first, std::span<Label> out) const;

  /// Compresses Ψ: as it is to be stored, if it is that of the whole text, which advances the progress.
  [[nodiscard]] StrictRuns encode(const LabelSource& labels) const;
  /// The same for a part's Ψ, unless it is compressed already.
  [[nodiscard]] StrictRuns compress(const PartialPsi& psi) const;
  /// For a Ψ that is yet to be walked.
  [[nodiscard]] PartialPsi encode_for_walking(const LabelSource& labels) const {
    return keeps_plain_bwt ? PartialPsi(PlainBwt(labels)) : PartialPsi(encode(labels));
  }

  Alphabet alphabet;
  /// Each terminator's position.
  std::span<const u64> ends;
  ProgressMeter* progress = nullptr;
  /// If it is set, blocks sample these positions, which are no more than the multiples of the spacing.
  const RowSet* sampled = nullptr;
  /// A plain BWT needs room, and does not pay for a text that is sorted as one block.
  bool keeps_plain_bwt = false;
  /// What is left beside it: for its walkers, or for one unpacked Ψ⁻¹.
  u64 walking_memory = 0;
  Profile profile = Profile::balanced;
  /// The encoder for the part that is the whole text, and for the lesser parts on the way to it.
  StrictRuns::Encoder encoder = StrictRuns::Encoder::smallest;
  StrictRuns::Encoder interim_encoder = StrictRuns::Encoder::smallest;
};

}  // namespace psidx::detail
