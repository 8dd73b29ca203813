#pragma once

/// What a folder's file is, as far as the choice among them needs to know.

#include <string_view>

#include "io/formats/reading_rules.hpp"

namespace psidx::detail {

enum class InputKind {
  text,
  binary,  ///< It has a zero byte near its start, once it is decompressed and converted.
  sequences,
  data_set,
  binary_data,    ///< 2bit or Parquet, or a tar archive.
  unread_data,    ///< Such as SAM, or a damaged file: it is refused if it is named.
  unread_binary,  ///< Such as BAM or zip, which may hold data.
  psidx_file,
};

/// Looks at the file's start. One that cannot be read is judged by its name, and its reading will tell why.
InputKind kind_of_file(const InputFile& file, const ReadingRules& rules);

/// Whether the name is that of JSON Lines or Parquet.
bool is_named_as_data_set(std::string_view path);

bool is_named_as_source_code(std::string_view path);

/// Whether this is the name of a README, a list of checksums, annotation, or the like that comes with data.
bool accompanies_data(std::string_view name);

/// Whether it is that of an index that `samtools faidx` leaves beside sequences.
bool is_samtools_index(std::string_view name);

/// Whether it is that of a file or folder that Spark and Hadoop leave beside a data set, as `_SUCCESS` is.
bool is_job_marker(std::string_view name);

}  // namespace psidx::detail
