#pragma once

/// Which records of an index stay, when some are removed or replaced.

#include "build/steps/build_files.hpp"
#include "index/sources/source_table_builder.hpp"

namespace psidx::detail {

/// Ascending ranges of their numbers. Sources that go and have no record are noted in `revision`.
/// Throws ArgumentError for a name that no record has, a glob that matches none, or if no record stays.
std::vector<Range> records_not_chosen(const Collection& index, const RecordChoice& choice,
                                      SourceRevision& revision);

/// Those whose sources neither go, nor are pipes or unknown and have a record of the same name in `added`,
/// which is what `files` gave. Throws ArgumentError for a name that may be that of another file's record.
std::vector<Range> records_not_renewed(const Collection& index, std::span<const SourceEntry> sources,
                                       const std::vector<bool>& goes, const Shard& added,
                                       std::span<const InputFile> files);

}  // namespace psidx::detail
