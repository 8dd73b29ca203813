/// Questions about the whole text: what repeats, what is commonest, and what is unique.
///
/// A window is a stretch of so many symbols inside one record. In DNA, one with any letter but A, C, G and T
/// is passed over. Its places are the positions where it occurs: in DNA on either strand, unless `strand` is
/// `forward`. A palindrome's site is one place.
///
/// Results stream to a handler, which is called in order, one call at a time, though not always on the
/// caller's thread. They do not depend on the threads or the memory.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "psidx/build/progress.hpp"
#include "psidx/index/index.hpp"

namespace psidx {

struct RepeatOptions {
  /// Of a window.
  std::uint64_t length = 100;
  /// Passes over each window's first place, so that cutting the repeats out leaves one copy.
  bool later = false;
  /// `both` or `forward`.
  Strand strand = Strand::both;
  /// In bytes; 0 follows what is available. With less, the work is slower. Less than about three bits a
  /// symbol is a MemoryError that says what would do.
  std::uint64_t memory = 0;
  /// 0 for all that the process may use.
  unsigned threads = 0;
  /// The stages are "grouping", "scanning" and, with mismatches, "comparing". It may throw to cancel.
  ProgressHandler on_progress = {};
};

/// The maximal stretches that are covered by windows with two places or more, in the order of the text. In
/// UTF-8 they are narrowed to whole characters. An index of several shards is an ArgumentError.
void repeats(const Index& index, const RepeatOptions& options,
             const std::function<void(std::span<const Region>)>& handler);
[[nodiscard]] std::vector<Region> repeats(const Index& index, const RepeatOptions& options = {});

struct KmerOptions {
  /// The length of a window. It must be given.
  std::uint64_t k = 0;
  /// Only the commonest so many are given; 0 for all.
  std::uint64_t top = 10;
  /// Windows with fewer places are left out.
  std::uint64_t min_count = 1;

  // As in RepeatOptions.
  Strand strand = Strand::both;
  std::uint64_t memory = 0;
  unsigned threads = 0;
  ProgressHandler on_progress = {};
};

struct Kmer {
  /// As indexed: sequences in capitals, with T for U. For both strands, the lesser of the window and its
  /// reverse complement.
  std::string text;
  std::uint64_t count = 0;

  friend bool operator==(const Kmer&, const Kmer&) = default;
};

/// So many distinct windows have `count` places each.
struct KmerBin {
  std::uint64_t count = 0;
  std::uint64_t kmers = 0;

  friend bool operator==(const KmerBin&, const KmerBin&) = default;
};

/// The windows with most places, by falling count and then in byte order. Returns the `kmer_histogram`, which
/// comes free. An index of several shards is an ArgumentError.
std::vector<KmerBin> kmers(const Index& index, const KmerOptions& options,
                           const std::function<void(std::span<const Kmer>)>& handler);
[[nodiscard]] std::vector<Kmer> kmers(const Index& index, const KmerOptions& options);
/// The bins that are not empty, by rising count. It pays no heed to `top`.
[[nodiscard]] std::vector<KmerBin> kmer_histogram(const Index& index, const KmerOptions& options);

struct MappabilityOptions {
  /// The length of a window. It must be given.
  std::uint64_t k = 0;
  /// Symbols that may differ, up to 4. In text they are bytes.
  unsigned mismatches = 0;
  /// Counting stops here.
  std::uint64_t max_count = std::numeric_limits<std::uint64_t>::max();
  /// Only the windows that start in these, in this order. With none, all windows.
  std::vector<Region> regions = {};

  // As in RepeatOptions, but that no `memory` is too little.
  Strand strand = Strand::both;
  std::uint64_t memory = 0;
  unsigned threads = 0;
  ProgressHandler on_progress = {};
};

/// The windows that start from `start` up to `end` each have `count` hits.
struct MappabilityRun {
  std::uint64_t record = 0;
  std::uint64_t start = 0;
  std::uint64_t end = 0;
  std::uint64_t count = 0;

  friend bool operator==(const MappabilityRun&, const MappabilityRun&) = default;
};

/// What `Index::count` gives for each window, taken letter for letter. So 1 means unique, and a palindrome's
/// site counts on both strands.
void mappability(const Index& index, const MappabilityOptions& options,
                 const std::function<void(std::span<const MappabilityRun>)>& handler);
[[nodiscard]] std::vector<MappabilityRun> mappability(const Index& index, const MappabilityOptions& options);

}  // namespace psidx
