#pragma once

#include <optional>

#include "queries/grep/files.hpp"
#include "queries/grep/literals.hpp"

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
/// read. Where reading everything costs less than finding the literals, or the expression has none, they are
/// all the records.
class PassageFinder {
 public:
  PassageFinder(const Collection& collection, const Literals& literals, const GrepOptions& options,
                LineNeed need, FileChoice& files);

  [[nodiscard]] bool reads_all() const { return reads_all_; }
  bool next(Passage& passage);

 private:
  [[nodiscard]] bool is_cheaper_to_read_all(LineNeed need) const;
  bool next_whole_record(Passage& passage);
  /// Locates the literals in the next shard that has any, if those of the last are used up.
  bool has_hits();
  void skip_hits_of_record();
  void take_hits(Passage& passage);

  const Collection& collection_;
  const Literals& literals_;
  const GrepOptions& options_;
  FileChoice& files_;
  bool reads_all_;

  /// Records to be given whole: all, or the lines round a line that has a hit.
  Range whole_records_;
  u64 shards_located_ = 0;
  std::vector<u64> positions_;
  std::span<const u64> hits_;
  /// That of the last hit.
  PlacedRecord record_;
};

}  // namespace psidx::detail
