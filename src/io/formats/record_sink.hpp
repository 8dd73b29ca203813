#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "io/paths/input_file.hpp"
#include "io/stream/hashed_stream.hpp"
#include "psidx/index/records.hpp"
#include "psidx/input/input_format.hpp"

namespace psidx::detail {

constexpr bool holds_sequences(InputFormat format) {
  using enum InputFormat;
  return format == fasta || format == fastq || format == genbank || format == embl || format == two_bit;
}

/// Whether it is a data set, whose records are made of fields.
constexpr bool holds_fields(InputFormat format) {
  return format == InputFormat::jsonl || format == InputFormat::csv || format == InputFormat::tsv;
}

/// Whether records were lines or rows of their file, and lost their line ends.
constexpr bool holds_lines(InputFormat format) {
  return format == InputFormat::lines || holds_fields(format);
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
  /// The path of that file, if there is one.
  std::string_view file = {};
  /// What its file or entry says a sequence is.
  std::optional<Content> alphabet = {};
  /// The fields that are kept of a row, and their values.
  std::span<const std::string> kept_fields = {};
  std::span<const std::string> kept_values = {};
};

/// Receives each record as `begin_record`, any number of `append`, then `end_record`.
class RecordSink {
 public:
  virtual ~RecordSink() = default;
  virtual void begin_record(const RecordHead& head) = 0;
  /// The next bytes, as written. A sequence's are letters, '*', '-', '.', '?' or '~', with no white space.
  virtual void append(std::string_view bytes) = 0;
  virtual void end_record() = 0;

  /// These two enclose the records of each file, even if it has none.
  virtual void begin_source(const InputFile& /*file*/, InputFormat /*format*/) {}
  virtual void end_source(Digest /*digest*/) {}
};

}  // namespace psidx::detail
