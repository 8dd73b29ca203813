/// A folder of ordinary indexes, with a manifest, opens as one `Index`.
#pragma once

#include <filesystem>
#include <span>
#include <string_view>

#include "psidx/index/records.hpp"
#include "psidx/input/notice.hpp"

namespace psidx {

/// The manifest's name in its folder.
inline constexpr std::string_view manifest_name = "manifest";

/// What one build of all the shards' records would take them for. A shard whose few letters were judged
/// otherwise must be built again. Throws InputError for text beside sequences, and for DNA beside protein.
Content common_content(std::span<const std::filesystem::path> shards);

/// Makes `folder` one index of `shards`, which name finished index files in it, in order. Names that repeat
/// across shards are settled as one build would settle them, with one warning. The manifest appears
/// atomically, and is no more readable than the shards. Throws InputError if the shards differ in content.
void write_manifest(const std::filesystem::path& folder, std::span<const std::filesystem::path> shards,
                    const NoticeHandler& on_notice = {});

}  // namespace psidx
