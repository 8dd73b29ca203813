#pragma once

/// Paths that a user has named, to read. When one holds something else than it should, the error
/// says which command or option would serve.

#include <filesystem>
#include <string>

#include "store/file_writer.hpp"
#include "store/stored_file.hpp"

namespace psidx::detail {

/// "a word index".
std::string noun_for(FileKind kind);

/// Opens a psidx file of any kind.
StoredFile open_file(const std::filesystem::path& path);
StoredFile open_file(const std::filesystem::path& path, FileKind kind);

}  // namespace psidx::detail
