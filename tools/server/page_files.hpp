#pragma once

#include <span>
#include <string_view>

namespace psidx::server {

struct PageFile {
  std::string_view name;
  std::string_view text;
};

/// The files of page/, which embed.cmake has made into a source.
std::span<const PageFile> page_files();

}  // namespace psidx::server
