#pragma once

#include <optional>

#include "queries/grep/expression_search.hpp"
#include "queries/grep/files.hpp"
#include "queries/grep/line_matcher.hpp"

namespace psidx::detail {

/// A record, and where its shard has it.
struct PlacedRecord {
  u64 number = 0;
  const Shard* shard = nullptr;
  Range positions;
  /// It was a line of its file.
  bool is_line = false;

  PlacedRecord() = default;
  PlacedRecord(const Collection& collection, u64 record);

  /// How many newlines come before that checkpoint of the line counts.
  [[nodiscard]] u64 newlines_before(u64 checkpoint) const {
    return checkpoint == 0 ? 0 : shard->line_counts.newlines_before(positions, checkpoint);
  }
};

/// A part of a record that holds, whole, some lines that may match and the context that they are due.
struct Passage {
  /// Only so long a passage lists its hits.
  static constexpr u64 longest_with_hits = u64{1} << 16;

  PlacedRecord record;
  /// It starts at a checkpoint of the line counts. Of a record that was a line, it is all.
  Range offsets;
  /// Where the literals start, in order. Empty if all of the passage must be read.
  std::vector<u64> hits;
};

/// What a search needs of the lines that hold a literal.
enum class LineNeed : u8 { nothing, text, text_and_number };

/// Gives the passages of a search, in order and apart. The line counts tell their extents, so no text is
/// read. They lie round the hits of the literals, or of the expression itself; or else they are all the
/// records, whichever costs least.
class PassageFinder {
 public:
  PassageFinder(const Collection& collection, const LinePattern& pattern, const GrepOptions& options,
                LineNeed need, FileChoice& files);

  [[nodiscard]] bool reads_all() const { return reads_all_; }
  bool next(Passage& passage);
  /// About how many symbols will be read of a shard that has had a passage, if all its files are wanted
  /// whole.
  [[nodiscard]] u64 symbols_to_read(u64 member) const;

 private:
  void choose_route(const LinePattern& pattern, LineNeed need);
  /// Stops adding once it is past `to_locate`.
  [[nodiscard]] double cost_to_read(double to_locate, LineNeed need);
  bool next_whole_record(Passage& passage);
  /// Locates the literals in the next shard that has any, if those of the last are used up.
  bool has_hits();
  void skip_hits_of_record();
  void take_hits(Passage& passage);

  const Collection& collection_;
  const Literals& literals_;
  const GrepOptions& options_;
  FileChoice& files_;
  bool reads_all_ = false;
  u64 hit_count_ = 0;
  /// If these are set, they stand for the literals' rows.
  std::optional<RowsByShard> expression_rows_;

  /// Records to be given whole: all, or the lines round a line that has a hit.
  Range whole_records_;
  /// For each shard that has been located.
  std::vector<u64> hit_counts_;
  std::vector<u64> positions_;
  std::span<const u64> hits_;
  /// That of the last hit.
  PlacedRecord record_;
};

}  // namespace psidx::detail
