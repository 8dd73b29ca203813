#pragma once

#include <string_view>

namespace psidx {

/// How a file divides into records.
enum class InputFormat {
  automatic,  ///< By the file's content and name.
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

}  // namespace psidx
