#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "psidx/input/path_filter.hpp"

namespace psidx {

/// How a file divides into records.
enum class InputFormat {
  automatic,  ///< FASTA, FASTQ, 2bit or text by content; JSON Lines by name; given a field, any data set.
  fasta,
  fastq,
  text,   ///< A record a file, converted to UTF-8 if it has a byte-order mark or an encoding is given.
  bytes,  ///< A record a file, never converted.
  lines,  ///< A record a line.
  jsonl,  ///< A record a JSON object, from some of its fields. The objects are lines, or in one array.
  csv,    ///< A record a row, from some of its columns, which a header names.
  tsv,
  genbank,
  embl,  ///< Swiss-Prot too.
  two_bit,
};

/// The format's name on the command line: "auto", "fasta" and so on.
std::string_view to_string(InputFormat format);

/// The inverse of `to_string`. Throws ArgumentError, which lists the names.
InputFormat parse_input_format(std::string_view name);

/// How to read the files that an index is built from. Compression is always recognised by content.
///
/// `add` takes the format, the fields and the id field that the index was built with, where they are left at
/// their defaults here.
struct InputOptions {
  InputFormat format = InputFormat::automatic;
  /// The files' encoding, by any name that iconv knows. Empty: as a byte-order mark says, else unchanged.
  std::string encoding = {};
  /// The field of each JSON object that holds its text. Any but "text" counts as the only one of `fields`.
  std::string field = "text";
  /// Puts "FILESTEM#" before each sequence's name.
  bool prefix_names = false;
  /// Columns, or paths such as "a.b" and "a[].b", whose values are joined by newlines. They take the place of
  /// `field`. One that no input has is an error.
  std::vector<std::string> fields = {};
  /// The field or column that names each record. Empty, as opposed to unset, makes `add` name them by line.
  std::optional<std::string> id_field = {};
  /// Makes `add` take `InputFormat::automatic` at its word.
  bool redetect_format = false;
  /// Drops '-', '.' and '~' from sequences.
  bool ungap = false;
  /// Chooses among the files of folders.
  PathFilter paths = {};
  /// Leaves `.git` out of folders, and what `.gitignore` files name.
  bool gitignore = false;
  /// Leaves out, whole and with a warning, each file or row that cannot be read.
  bool skip_bad = false;
  /// Lets a caller read Parquet, which the library cannot. Given a file and the paths of the fields that are
  /// wanted, it returns a source of the rows as JSON Lines: a piece a call, and an empty one at the end.
  std::function<std::function<std::string()>(const std::string& path, std::span<const std::string> fields)>
      parquet_rows = {};
};

}  // namespace psidx
