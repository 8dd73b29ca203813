#pragma once

#include <filesystem>
#include <span>

#include "psidx/input/notice.hpp"
#include "store/archive.hpp"
#include "store/file_format.hpp"

namespace psidx::detail {

/// Refuses, before any work is done, an output that is one of `inputs`, that cannot be created, or that,
/// without `force`, is neither empty nor a psidx file.
void check_output(const std::filesystem::path& output, std::span<const std::filesystem::path> inputs,
                  bool force);

/// Writes the file atomically, and returns its size: `write_file(path, kind, FieldList(structure))`.
u64 write_file(const std::filesystem::path& path, FileKind kind, const FieldList& fields,
               const NoticeHandler& on_notice = {});

/// The same bytes, in memory, for `StoredFile` to read.
Array<std::byte> file_image(FileKind kind, const FieldList& fields);

}  // namespace psidx::detail
