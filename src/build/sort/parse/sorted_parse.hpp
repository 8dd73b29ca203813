#pragma once

#include "build/parts/whole_text.hpp"
#include "build/sort/parse/prefix_free_parse.hpp"

namespace psidx::detail {

/// A parse whose dictionary and sequence have been sorted, each as a text of its own.
///
/// Phrases are numbered by their bytes read backwards, the final ones first. So phrases that share a suffix
/// have consecutive numbers, and that suffix has consecutive rows, in the same order.
struct SortedParse {
  /// Gives the capacity of the blocks for a text of some coded size.
  using BlockCapacity = std::function<u64(u64 size)>;
  /// The sequence is sorted as digits in this base, the largest for which a plain BWT scans only 128 labels.
  static constexpr u32 digit_base = 127;

  /// `first_position` is where the parsed text starts in the whole text.
  SortedParse(Parse parse, u64 first_position, const WholeText& whole, const BlockCapacity& block_capacity);

  /// About how many symbols are sorted.
  static u64 symbols_to_sort(const ParseSize& size);
  /// The memory that it holds once it is sorted, and while it is expanded.
  static u64 bytes_for(const ParseSize& size, u64 symbol_count);
  /// The memory that it holds, the parse's included, while blocks are sorted.
  static u64 bytes_beside_blocks(const ParseSize& size, u64 symbol_count);

  struct Phrase {
    /// Its occurrences end where those of the next phrase start.
    u32 first_occurrence;
    /// Its suffixes that are shorter than this are also those of the phrase before.
    u32 shared;
  };
  struct Suffix {
    u32 phrase;
    u32 length;
  };
  struct Occurrence {
    /// The position that follows it in the text, and the symbol before it.
    u64 end : 48;
    u64 label : 16;
  };

  /// With one more at the end.
  Buffer<Phrase> phrases;
  u32 final_count = 0;

  /// The dictionary's suffixes in sorted order, and the symbol before each, which for a whole phrase is a
  /// terminator.
  Buffer<Suffix> suffixes;
  PartialPsi labels;

  /// Where the phrases occur, phrase by phrase. Each phrase's are in order of their keys, which tell how the
  /// text that follows them sorts.
  Buffer<Occurrence> occurrences;
  Buffer<u32> keys;
};

}  // namespace psidx::detail
