#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <mutex>
#include <string>

#include "psidx/open_options.hpp"
#include "service/query.hpp"

namespace psidx::server {

/// An index by its path, which is opened again whenever it has been replaced. Any thread may use it.
class ServedIndex {
 public:
  /// Queries that are under way keep the one that they began with.
  struct Version {
    service::AnyIndex index;
    /// As `info --json`, with its name in place of its path.
    std::string info;
  };

  /// Throws as `Index::open` does.
  ServedIndex(const std::filesystem::path& path, const OpenOptions& options);

  const std::string& name() const { return name_; }
  /// Throws a Refusal while the path holds nothing that opens.
  std::shared_ptr<const Version> current();
  /// Clients are not told where the server keeps its files.
  std::string without_path(std::string text) const;

 private:
  using Stamp = std::array<std::int64_t, 5>;
  Stamp stamp() const;
  void open();

  std::filesystem::path path_;
  std::string name_;
  OpenOptions options_;

  std::mutex mutex_;
  Stamp opened_stamp_{};
  std::shared_ptr<const Version> version_;
};

}  // namespace psidx::server
