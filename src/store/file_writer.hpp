#pragma once

#include <filesystem>

#include "store/archive.hpp"
#include "store/atomic_file.hpp"
#include "store/file_format.hpp"

namespace psidx::detail {

/// Writes a whole psidx file, and returns its size. The caller commits it.
u64 write_fields(AtomicFile& file, FileKind kind, const FieldList& fields, const OnBytes& on_bytes = {});

/// The same bytes, in memory, for `StoredFile` to read.
Array<std::byte> file_image(FileKind kind, const FieldList& fields);

}  // namespace psidx::detail
