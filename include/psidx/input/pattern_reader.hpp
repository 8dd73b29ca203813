#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "psidx/input/notice.hpp"
#include "psidx/input/pattern_file_options.hpp"

namespace psidx {

/// `typed` with \t, \n, \r, \\ and \xNN replaced by their bytes. Throws ArgumentError at any other escape.
std::string unescape(std::string_view typed);

/// Stands for a sequence of no letters, such as a read that was trimmed away. Unlike an empty pattern it is
/// no error: it has no hits.
inline constexpr std::string_view blank_pattern = " ";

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
