#pragma once

#include <string>
#include <string_view>

namespace psidx::cli {

/// New files under one folder, one at a time. Names come from an index, and so from anyone: none leads out of
/// the folder, be it by "..", by a leading slash or through a link, and no file is ever replaced.
class RecordFiles {
 public:
  /// Makes the folder if need be.
  explicit RecordFiles(std::string folder);
  RecordFiles(const RecordFiles&) = delete;
  RecordFiles& operator=(const RecordFiles&) = delete;
  /// Removes a file that was not closed, so that none is left half written.
  ~RecordFiles();

  /// A slash in `name` makes a folder. Empty and "." parts are dropped, and ".." becomes "__".
  void create(std::string_view name);
  void write(std::string_view bytes);
  void close();

 private:
  void enter(const std::string& subfolder);
  [[noreturn]] void fail(std::string_view action) const;

  std::string folder_;
  int root_ = -1;
  /// The folder of the open file, and its name there.
  int parent_ = -1;
  std::string leaf_;
  int file_ = -1;
  /// For messages.
  std::string path_;
};

}  // namespace psidx::cli
