#pragma once

#include "index/csa/csa.hpp"
#include "index/records/headers.hpp"
#include "index/records/interval_mask.hpp"
#include "index/records/line_counts.hpp"
#include "index/records/names.hpp"
#include "index/sources/kept_fields.hpp"
#include "index/sources/source_table.hpp"
#include "index/text_copy/text_copy.hpp"
#include "io/formats/recipe.hpp"
#include "psidx/index/profile.hpp"
#include "psidx/index/records.hpp"

namespace psidx::detail {

/// All that one index file holds. Record j is string j of the Csa, folded as `folding_for(content)` says.
struct Shard {
  Content content = Content::text;
  Csa csa;
  Names names;
  Headers headers;
  /// Positions where a letter was written small.
  IntervalMask lower_case;
  /// Positions where a T was written as U.
  IntervalMask uracil;
  /// Records that were lines of their file.
  IntervalMask line_records;
  LineCounts line_counts;
  Profile profile = Profile::balanced;
  /// Empty but under `Profile::fast`, and even then where it would dwarf the rest.
  TextCopy copy = {};
  /// How the inputs were read, unless by the defaults, so that `add` can read more of them alike.
  std::optional<Recipe> recipe = {};
  /// Nothing in formats 1 and 2, and if all the records came from those or from memory.
  std::optional<SourceTable> sources = {};
  std::optional<KeptFields> kept = {};

  [[nodiscard]] u64 record_count() const { return csa.string_count(); }
  [[nodiscard]] u64 symbol_count() const { return csa.size() - record_count(); }

  [[nodiscard]] bool has_copy() const { return copy.size() > 0; }

  /// Writes the bytes of the stretches end to end, as they are indexed: from the copy, or else by walking Ψ.
  /// Each lies within one record. A batch hides the memory's latency.
  void read(std::span<const Range> stretches, std::span<char> out) const;
  /// The same for the positions from `first` on, of any records. Terminators read as `terminator_filler`.
  void read_across(u64 first, std::span<char> out) const;
  /// Turns the indexed bytes from `position` on back into what was written.
  void unfold(u64 position, std::span<char> bytes) const;
  /// `read`, unfolded.
  void extract(std::span<const Range> stretches, std::span<char> out) const;

  void fields(Archive& archive);
};

}  // namespace psidx::detail
