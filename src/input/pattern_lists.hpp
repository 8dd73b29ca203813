/// Patterns a line each, and as the records of FASTA and FASTQ.
#pragma once

#include "input/line_scanner.hpp"
#include "input/pattern_source.hpp"
#include "input/sequence_parser.hpp"

namespace psidx::detail {

class PatternLines final : public PatternSource {
 public:
  PatternLines(ByteStream stream, LineEnds ends, const PatternFileOptions& options)
      : lines_(std::move(stream), ends, pattern_batch_bytes), options_(&options) {}

  /// A batch is one block of the scanner's, so that lines need no copying.
  void read(PatternBatch& batch) override;

 private:
  void add_line(std::string_view line, PatternBatch& batch) const;

  LineScanner lines_;
  const PatternFileOptions* options_;
};

/// Tells whether a label repeats: any among the first 32,768, and after them the one just before. Remembering
/// every label of a file of reads would take more time and memory than searching for them.
class SeenLabels {
 public:
  bool is_repeated(std::string_view label);

 private:
  static constexpr std::size_t most_labels = std::size_t{1} << 15;

  /// Hashes, by linear probing, at most half full. 0 is a free slot.
  std::vector<std::uint64_t> slots_;
  std::size_t count_ = 0;
  std::uint64_t last_ = 0;
};

class PatternRecords final : public PatternSource {
 public:
  PatternRecords(ByteStream stream, InputFormat format, const PatternFileOptions& options, SeenLabels& seen,
                 Notices& notices);

  void read(PatternBatch& batch) override;

 private:
  SequenceParser records_;
  bool has_full_labels_;
  bool has_reads_;
  bool keeps_qualities_;
  std::string qualities_;
  SeenLabels* seen_;
  Notices* notices_;
};

}  // namespace psidx::detail
