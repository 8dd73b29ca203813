#pragma once

/// Which records of an index stay, when some are removed or replaced. Each answer is a list of ascending
/// ranges of their numbers.

#include "index/shard/collection.hpp"
#include "io/records/record_reader.hpp"
#include "psidx/build/build.hpp"

namespace psidx::detail {

/// Throws ArgumentError for a name that no record has, a glob that matches none, or if no record stays.
std::vector<Range> records_not_chosen(const Collection& index, const RecordChoice& choice);

/// Those whose place is not taken by `newcomers`, the records that `files` gave. If `skips_bad_files`, a file
/// that gave no row may be one that could not be read, so its old rows stay. Throws ArgumentError for a name
/// that may be that of another file's record.
std::vector<Range> records_not_replaced(const Collection& index, const Shard& newcomers,
                                        std::span<const InputFile> files, bool skips_bad_files);

}  // namespace psidx::detail
