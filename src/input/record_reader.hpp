#pragma once

/// Files, folders and pipes, of any format, encoding and compression, as one stream of records.
///
/// Memory stays at a few mebibytes however long a record is, but a data set's reader holds a row, and that of
/// 2bit the file's names and one sequence's masks.

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "input/byte_stream.hpp"
#include "input/recipe.hpp"
#include "psidx/index/records.hpp"
#include "psidx/input/input_options.hpp"
#include "psidx/input/notice.hpp"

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
  bool is_pipe = false;
  InputOrigin origin = InputOrigin::named;
  /// It lies in a tar archive.
  bool is_member = false;
  /// Its bytes, if they are not to be had from `path`.
  std::optional<FileExtent> copy = {};

  /// Throws IoError.
  [[nodiscard]] ByteStream open() const {
    return copy ? ByteStream::of(ByteStream::name_of(path), *copy) : ByteStream::open(path);
  }
};

/// What the reader needs to know of the build that it serves.
struct ReadingContext {
  /// Whether the index holds sequences, if that is settled already.
  std::optional<bool> sequences = {};
  /// That of the index which is added to.
  std::optional<Recipe> recipe = {};
  /// Where an archive's files wait, and under `skip_bad` a pipe's bytes. Empty: the system's temporary
  /// folder.
  std::filesystem::path tmp = {};
  /// The files are some of many, so it is no error if they all are bad, or all lack a field.
  bool is_part = false;
  /// With `is_part`, hears of each field that the files lack, as in "--field title".
  std::function<void(const std::string&)> on_unused_field = {};
};

/// The files that `inputs` name, each once, with folders walked in sorted order. A missing input thus fails
/// before any work, and the output can be checked against the list. A tar archive is one file here.
std::vector<InputFile> list_inputs(std::span<const std::string> inputs, const InputOptions& options,
                                   const NoticeHandler& on_notice, const ReadingContext& context = {});

/// The one spelling that all those of a path share: absolute, with no link, "." or "..". The file need not
/// exist. "-" stays as it is.
std::string canonical_path(std::string_view path);

/// Reads the files in order. The records are all sequences or all text: a mixture is an InputError. Returns
/// whether they are sequences, which holds even if there were none.
///
/// Under `skip_bad` each file is first read on trial, so a sink never has to take anything back.
bool read_records(std::span<const InputFile> files, const InputOptions& options, RecordSink& sink,
                  const NoticeHandler& on_notice, const ReadingContext& context = {});

}  // namespace psidx::detail
