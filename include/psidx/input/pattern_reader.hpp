#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "psidx/input/notice.hpp"

namespace psidx {

/// `typed` with \t, \n, \r, \\ and \xNN replaced by their bytes. Throws ArgumentError at any other escape.
std::string unescape(std::string_view typed);

/// Stands for a sequence of no letters, such as a read that was trimmed away. Unlike an empty pattern it is
/// no error: it has no hits.
inline constexpr std::string_view blank_pattern = " ";

struct PatternFileOptions {
  /// The patterns are for a sequence index: FASTA, FASTQ and tables are recognised, and a line may have a
  /// label and a comment. Otherwise each line is a pattern, and all its bytes count.
  bool sequences = false;
  /// Lines go through `unescape`. Their labels stay as typed.
  bool escapes = false;
  /// As in InputOptions.
  std::string encoding = {};
  /// The sequences are proteins. It matters only in telling them from labels and headings.
  bool protein = false;
  /// The file is a table, and these columns hold the patterns: names, or numbers from 1. With several, a
  /// label is "LABEL:COLUMN". With none, a table of sequences is still recognised, if it has one column of
  /// them.
  std::vector<std::string> columns = {};
  /// The file is JSON Lines, and these fields hold the patterns.
  std::vector<std::string> fields = {};
  /// The column or field that gives the label. Default: a table's column of names, and else the pattern.
  std::string label = {};
  /// A FASTA or FASTQ pattern's label is its whole header.
  bool full_labels = false;
  /// Keeps FASTQ's qualities.
  bool qualities = false;
  /// The file holds pairs of primers: a row for each pair, or a row or record for each of NAME_F and NAME_R.
  /// Patterns come two by two, the forward primer first, under one label.
  bool pairs = false;
  /// Each warning is an InputError.
  bool strict = false;
  /// A row that cannot be read is left out, in place of an InputError. A warning gives their number.
  bool skip_bad = false;
  /// Each line is a pattern, whatever the file looks like: it has no header, labels or comments.
  bool lines = false;
};

/// Streams a file of patterns, compressed or not, in batches of about a mebibyte.
///
///     for (PatternReader reader(path, options); reader.next();) use(reader.labels(), reader.patterns());
///
/// No pattern is empty. Throws IoError and InputError, which name the file and the line.
class PatternReader {
 public:
  /// The path "-" is standard input.
  PatternReader(const std::string& path, const PatternFileOptions& options, NoticeHandler on_notice = {});
  /// Reads the files one after another, and tells of each kind of trouble once.
  static PatternReader of_files(std::vector<std::string> paths, const PatternFileOptions& options,
                                NoticeHandler on_notice = {});
  PatternReader(PatternReader&&) noexcept;
  PatternReader& operator=(PatternReader&&) noexcept;
  ~PatternReader();

  /// Reads a batch of at least one pattern, and ends the life of the last batch. False at the file's end.
  bool next();

  std::span<const std::string_view> patterns() const;
  /// For each pattern, its record's or row's name, else its line as typed.
  std::span<const std::string_view> labels() const;
  /// One for each pattern, if they were asked for and the file is FASTQ; else none.
  std::span<const std::string_view> qualities() const;
  /// Whether the batch comes from FASTQ, and so holds reads, in which N is a no-call.
  bool has_reads() const;

 private:
  class Impl;
  explicit PatternReader(std::unique_ptr<Impl> impl);

  std::unique_ptr<Impl> impl_;
};

}  // namespace psidx
