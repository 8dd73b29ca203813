/// Patterns a line each, and as the records of FASTA and FASTQ.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/formats/sequence_parser.hpp"
#include "io/pattern_files/pattern_source.hpp"
#include "io/stream/line_scanner.hpp"
#include "psidx/index/records.hpp"

namespace psidx::detail {

/// What the first lines of a list of sequences tell of the rest.
struct ListLayout {
  /// Lines above this one are titles or a heading.
  std::uint64_t first_line = 1;
  /// Some line has what can only be a label, so the first word of others is one too.
  bool has_labels = false;
  /// Names and sequences take turns, a line each.
  bool has_names_above = false;
};

/// The stream keeps its place.
ListLayout find_list_layout(ByteStream& stream, PatternReading& reading);

class PatternLines final : public PatternSource {
 public:
  PatternLines(ByteStream stream, LineEnds ends, ListLayout layout, PatternReading& reading)
      : lines_(std::move(stream), ends, pattern_batch_bytes), layout_(layout), reading_(&reading) {}

  /// A batch is one block of the scanner's, so that lines need no copying.
  void read(PatternBatch& batch) override;

 private:
  void take_plain_lines(PatternBatch& batch);
  void add_line(std::string_view line, PatternBatch& batch) const;
  void add(std::string_view label, std::string_view pattern, PatternBatch& batch) const;

  LineScanner lines_;
  ListLayout layout_;
  PatternReading* reading_;
};

class PatternsUnderNames final : public PatternSource {
 public:
  PatternsUnderNames(ByteStream stream, ListLayout layout, Content content)
      : lines_(std::move(stream), LineEnds::any), first_line_(layout.first_line), content_(content) {}

  void read(PatternBatch& batch) override;

 private:
  /// Empty at the end.
  std::string_view next_line();

  LineScanner lines_;
  std::uint64_t first_line_;
  Content content_;
};

class PatternRecords final : public PatternSource {
 public:
  PatternRecords(ByteStream stream, InputFormat format, PatternReading& reading);

  void read(PatternBatch& batch) override;

 private:
  bool has_reads_;
  bool has_full_labels_;
  bool keeps_qualities_;
  std::string qualities_;
  SequenceParser records_;
};

}  // namespace psidx::detail
