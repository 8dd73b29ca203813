#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "psidx/input/notice.hpp"

namespace psidx {

/// `typed` with \t, \n, \r, \\ and \xNN replaced by their bytes. Throws ArgumentError at any other escape.
std::string unescape(std::string_view typed);

struct PatternFileOptions {
  /// The patterns are for a sequence index: FASTA and FASTQ are recognised, and white space around a line
  /// is dropped. Otherwise each line is a pattern, and all its bytes count.
  bool sequences = false;
  /// Lines go through `unescape`. Their labels stay as typed.
  bool escapes = false;
  /// As in InputOptions.
  std::string encoding;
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
  PatternReader(PatternReader&&) noexcept;
  PatternReader& operator=(PatternReader&&) noexcept;
  ~PatternReader();

  /// Reads a batch of at least one pattern, and ends the life of the last batch. False at the file's end.
  bool next();

  std::span<const std::string_view> patterns() const;
  /// For each pattern, its record's name, else its line as typed.
  std::span<const std::string_view> labels() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace psidx
