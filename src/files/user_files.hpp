#pragma once

/// Paths that a user has named, to read or to write. When one holds something else than it should, the error
/// says which command or option would serve.

#include <filesystem>
#include <span>

#include "store/file_writer.hpp"
#include "store/stored_file.hpp"

namespace psidx::detail {

/// "a word index".
std::string noun_for(FileKind kind);

/// Opens a psidx file of any kind.
StoredFile open_file(const std::filesystem::path& path);
StoredFile open_file(const std::filesystem::path& path, FileKind kind);

/// Refuses, before any work is done, an output that is one of `inputs`, that cannot be created, or that,
/// without `force`, is neither empty nor a psidx file.
void check_output(const std::filesystem::path& output, std::span<const std::filesystem::path> inputs,
                  bool force);

}  // namespace psidx::detail
