#pragma once

/// Files, folders and pipes, of any format, encoding and compression, as one stream of records.
///
/// Memory stays at a few mebibytes however long a record is, but for `jsonl`, which holds a line.

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "psidx/input/input_options.hpp"
#include "psidx/input/notice.hpp"

namespace psidx::detail {

constexpr bool holds_sequences(InputFormat format) {
  return format == InputFormat::fasta || format == InputFormat::fastq;
}

/// Whether records were lines of their file, and lost their line ends.
constexpr bool holds_lines(InputFormat format) {
  return format == InputFormat::lines || format == InputFormat::jsonl;
}

/// What is known of a record before its bytes. The views last only for the call that gets them.
struct RecordHead {
  /// Never empty, and not yet unique.
  std::string_view name;
  /// A sequence's whole header, after the '>' or '@'; empty for text. Unless it is blank, its first word is
  /// `name`: a prefix goes into both.
  std::string_view header;
  /// The format of the record's file; never `automatic`.
  InputFormat format = InputFormat::text;
};

/// Receives each record as `begin_record`, any number of `append`, then `end_record`.
class RecordSink {
 public:
  virtual ~RecordSink() = default;
  virtual void begin_record(const RecordHead& head) = 0;
  /// The next bytes, as written. A sequence's are letters, '*', '-', '.', '?' or '~', with no white space.
  virtual void append(std::string_view bytes) = 0;
  virtual void end_record() = 0;
};

struct InputFile {
  /// As given, or under the folder given. "-" is standard input.
  std::string path;
  /// Bytes on disk, compressed or not; 0 for a pipe.
  std::uint64_t size = 0;
};

/// The files that `inputs` name, with folders walked in sorted order. A missing input thus fails
/// before any work, and the output can be checked against the list. A folder's psidx files are left out.
std::vector<InputFile> list_inputs(std::span<const std::string> inputs, const NoticeHandler& on_notice);

/// Reads each file once, in order, with one open at a time. The records are all sequences or all text: a
/// mixture is an InputError. Returns whether they are sequences, which holds even if there were none.
bool read_records(std::span<const InputFile> files, const InputOptions& options, RecordSink& sink,
                  const NoticeHandler& on_notice);

}  // namespace psidx::detail
