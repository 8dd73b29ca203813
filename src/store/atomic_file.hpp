#pragma once

#include <filesystem>
#include <span>
#include <string>

#include "store/descriptor.hpp"

namespace psidx::detail {

/// Holds back SIGINT, SIGTERM and SIGHUP while it lives, where they would end the process, and then lets
/// them.
class DeferredSignals {
 public:
  DeferredSignals();
  DeferredSignals(const DeferredSignals&) = delete;
  DeferredSignals& operator=(const DeferredSignals&) = delete;
  ~DeferredSignals();

  static bool any_arrived();
};

/// A file that appears at its path whole, or not at all. Until `commit`, whatever was there stays.
///
/// It has no name while it is written, so even SIGKILL leaves nothing. Where the file system cannot do that
/// it has a temporary name, which every other end removes. Through a symbolic link, the link's target is
/// replaced.
class AtomicFile {
 public:
  explicit AtomicFile(const std::filesystem::path& path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  void write(std::span<const std::byte> bytes);
  /// Syncs the file, renames it into place, and syncs its folder.
  void commit();

 private:
  void stop_if_interrupted() const;

  DeferredSignals signals_;
  std::string name_;
  std::filesystem::path target_;
  std::filesystem::path temporary_;
  Descriptor file_;
};

}  // namespace psidx::detail
