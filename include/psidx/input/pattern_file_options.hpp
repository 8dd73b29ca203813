#pragma once

#include <string>
#include <vector>

namespace psidx {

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

}  // namespace psidx
