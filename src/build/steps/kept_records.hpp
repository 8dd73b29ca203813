#pragma once

/// Which records of an index stay, when some are removed or replaced.

#include "build/steps/build_files.hpp"

namespace psidx::detail {

/// Ascending ranges of their numbers.
/// Throws ArgumentError for a name that no record has, a glob that matches none, or if no record stays.
std::vector<Range> records_not_chosen(const Collection& index, const RecordChoice& choice);

/// Throws ArgumentError if one of `files` is a record of the index, and would then be counted twice.
/// Sequences do not tell their files, and a file of rows may be read again for another field.
void refuse_files_indexed_before(const Collection& index, std::span<const InputFile> files);

/// Drops the old records whose place those of `files` take, and adds the new ones. Throws ArgumentError for a
/// name that may be that of another file's record.
BuildSummary replace_records(const IndexToChange& old, std::span<const InputFile> files,
                             const OutputFile& output, BuildOptions options);

}  // namespace psidx::detail
