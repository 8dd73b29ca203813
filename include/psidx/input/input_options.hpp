#pragma once

#include <string>
#include <string_view>

namespace psidx {

/// How a file divides into records.
enum class InputFormat {
  automatic,  ///< FASTA, FASTQ or text by content; JSON Lines by name.
  fasta,
  fastq,
  text,   ///< A record a file, converted to UTF-8 if it has a byte-order mark or an encoding is given.
  bytes,  ///< A record a file, never converted.
  lines,  ///< A record a line.
  jsonl,  ///< A record a line, from one field of its JSON object.
};

/// The format's name on the command line: "auto", "fasta" and so on.
std::string_view to_string(InputFormat format);

/// The inverse of `to_string`. Throws ArgumentError, which lists the names.
InputFormat parse_input_format(std::string_view name);

/// How to read the files that an index is built from. Compression is always recognised by content.
struct InputOptions {
  InputFormat format = InputFormat::automatic;
  /// The files' encoding, by any name that iconv knows. Empty: as a byte-order mark says, else unchanged.
  std::string encoding;
  /// The field of each JSON object that holds its text.
  std::string field = "text";
  /// Puts "FILESTEM#" before each sequence's name.
  bool prefix_names = false;
};

}  // namespace psidx
