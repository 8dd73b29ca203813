#pragma once

#include <vector>

#include "base/word.hpp"
#include "psidx/search/grep.hpp"

namespace psidx::detail {

/// A part of a record that holds, whole, some lines with hits and the context that they are due.
struct HitPassage {
  /// It starts at a checkpoint of the line counts. Of a record that was a line, it is all.
  Region region;
  /// In no order, and joined where they are close. Empty if all of the region must be read.
  std::vector<Range> hits;
};

/// The passages for all the hits, in order and apart. The line counts give their extents, so no text is read.
/// Where reading everything costs less than locating the hits, they are all the records. No pattern holds a
/// newline.
std::vector<HitPassage> find_passages(const Index& index, Index::Patterns patterns,
                                      const GrepOptions& options);

class PassageSink {
 public:
  virtual ~PassageSink() = default;
  /// `newlines` is how many the record has before the passage.
  virtual void begin(u64 record, u64 newlines) = 0;
  virtual void append(std::string_view bytes) = 0;
  virtual void end() = 0;
};

/// Streams the text of passages, or as much of each as holds its lines. It first tries narrow windows round
/// the hits, which for lines of the usual length are a quarter as much to read. Each is a passage to the
/// sink.
void read_passages(const Index& index, std::span<const HitPassage> passages, const GrepOptions& options,
                   PassageSink& sink);

/// Whether a record was a line of its file.
bool is_line_record(const Index& index, u64 record);

}  // namespace psidx::detail
