#pragma once

#include <string_view>

#include "succinct/bits/quad_vector.hpp"
#include "succinct/run_length/run_blocks.hpp"

namespace psidx::detail {

template <class Codes>
class FourRunsBuilder;
template <class Codes>
class FourRunsSearches;

/// The layout of the runs encoder for a permutation whose values nearly all lie in four runs, as Ψ of DNA
/// does.
///
/// It is the occurrence table of an FM-index for DNA, with counts and symbols in the same cache line: a merge
/// tree of one node with four children, so π⁻¹ and the successor query read that one line. Values of
/// the other runs (N, the IUPAC codes, the ends of records) are escapes there, and a second sequence, stored
/// by its strict runs, tells what they are. Only a query for the shortest of the four runs, in a half line
/// that has an escape, needs to look at it.
///
/// Space: that of the `Codes`, and a few bytes for each stretch of escapes.
template <class Codes>
class FourRunsIn : public FewRuns {
 public:
  using Builder = FourRunsBuilder<Codes>;
  using Cursor = typename Codes::Cursor;

  static std::string_view name() { return std::same_as<Codes, QuadVector> ? "four runs" : "dense four runs"; }

  void apply(std::span<u64> positions, std::span<u32> runs) const;
  void invert(std::span<u64> values, std::span<u32> runs) const;
  void narrow(std::span<Range> ranges, std::span<const u32> runs) const;
  void branch(std::span<const Range> ranges, std::vector<Branch>& out) const;
  void read_labels(u64 first, std::span<Label> out) const;

  /// Whether `search_four_runs` pays. It takes escapes one at a time, and a set of reads has one in most
  /// lines.
  [[nodiscard]] bool has_few_escapes() const;

  /// Whether `run` is one of the four.
  [[nodiscard]] bool has_code(u32 run) const { return code_of_run_[run] != Codes::escape; }

  /// `invert` in two steps, for kernels that walk by themselves. The value is at most the size.
  [[nodiscard]] PSIDX_INLINE Cursor at(u64 value) const { return codes_.at(value); }
  /// Gives the value's position and run, or returns false if those may be an escape's.
  PSIDX_INLINE bool invert_in_line(const Cursor& cursor, u64& position, u32& run) const {
    const u32 code = cursor.code();
    if (needs_escapes(code, cursor.flag_word())) [[unlikely]]
      return false;
    position = runs_.clamp(start_of_code_[code] + cursor.rank(code));
    run = run_of_code_[code];
    return true;
  }

  void fields(Archive& archive);

 private:
  friend Builder;
  friend FourRunsSearches<Codes>;

  /// Whether the rank of `code` must come from `escapes_`: always if it is the escape code, and for code 0 if
  /// the sign of `flag_word` says that the half line has escapes. Both cases end up in one sign bit.
  PSIDX_INLINE static bool needs_escapes(u32 code, u64 flag_word) {
    return ((flag_word & (u64{code} - 1)) | u64{code} << 61) >> 63 != 0;
  }
  static_assert(Codes::escape == 4);

  /// The two ends of a range.
  struct Ends {
    Cursor begin;
    Cursor end;

    [[nodiscard]] PSIDX_INLINE u64 flag_word() const { return begin.flag_word() | end.flag_word(); }
    PSIDX_INLINE void prefetch() const {
      begin.prefetch();
      end.prefetch_line();
    }
  };

  [[nodiscard]] PSIDX_INLINE Ends ends_of(Range range) const {
    range = runs_.clamp(range);
    return {at(range.begin), at(range.end)};
  }
  [[nodiscard]] PSIDX_INLINE Range positions(const Ends& ends, u32 code) const {
    return runs_.clamp(
        {start_of_code_[code] + ends.begin.rank(code), start_of_code_[code] + ends.end.rank(code)});
  }

  void index_codes();
  [[nodiscard]] Range narrow_past_escapes(Range range, u32 run) const;
  [[nodiscard]] u64 from_escapes(u64 position, u32 run) const;
  [[nodiscard]] Range from_escapes(Range found, Range range, u32 run) const;
  void branch_past_escapes(Range range, u32 source, std::vector<Branch>& out) const;

  /// The run of each code; code 0 has the shortest.
  Array<u16> main_runs_;
  Codes codes_;
  /// The same sequence with the four main runs fused into that of code 0.
  RunBlocks escapes_;

  std::array<u16, 4> run_of_code_{};
  std::array<u64, 4> start_of_code_{};
  std::array<u8, no_label + 1> code_of_run_{};
};

using FourRuns = FourRunsIn<QuadVector>;
using DenseFourRuns = FourRunsIn<DenseQuadVector>;

/// `StrictRuns::backward_search`. A step is so cheap here that a call of `narrow` for each would double its
/// cost.
template <class Codes>
void search_four_runs(const FourRunsIn<Codes>& layout, std::span<Range> ranges,
                      std::span<const std::string_view> strings, const LabelsOfBytes& runs);

}  // namespace psidx::detail
