#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "store/archive.hpp"
#include "store/atomic_file.hpp"
#include "store/file_format.hpp"
#include "store/file_lock.hpp"

namespace psidx::detail {

struct OutputOptions {
  /// Lets the output replace a file of another kind, or a read-only one.
  bool force = false;
  NoticeHandler on_notice = {};
  ProgressHandler on_progress = {};
};

/// A file that a user has named to be written. It is made before the work, so that a refusal comes first.
///
/// It never replaces one of its sources, and without `force` only an empty file or a writable one of its own
/// kind. It is written whole, under the older file's lock, and is no more readable than its sources.
class OutputFile {
 public:
  /// Is told the file's size when the file is whole, but not yet in place. It may throw, to give that up.
  using BeforeCommit = std::function<void(u64 bytes)>;

  /// A psidx file. One that is made from the file that it replaces comes with that file's `lock`.
  OutputFile(std::filesystem::path path, FileKind kind, std::span<const std::filesystem::path> sources,
             OutputOptions options, std::optional<FileLock> lock = {});
  /// A file of another format, which is known by the bytes that it starts with. Nothing forces it.
  OutputFile(std::filesystem::path path, std::string_view signature,
             std::span<const std::filesystem::path> sources);

  /// Throws if the path now holds what may not be replaced, or is no longer the file that was locked.
  void check() const;
  /// For an index of no symbols, which is more often the work of a failed step than what was meant.
  void refuse_to_empty() const;

  /// Returns the file's size.
  u64 write(const FieldList& fields, const OnBytes& on_bytes = {},
            const BeforeCommit& before_commit = {}) const;
  void write(std::string_view bytes) const;

 private:
  void prepare(std::span<const std::filesystem::path> sources);
  [[nodiscard]] std::string objection_to(std::string_view start) const;
  void replace(const std::function<void(AtomicFile&)>& fill, const std::function<void()>& when_whole) const;

  std::filesystem::path path_;
  FileKind kind_{};
  std::string_view signature_;
  OutputOptions options_;
  std::optional<FileLock> lock_;
  AllowedReaders readers_;
};

}  // namespace psidx::detail
