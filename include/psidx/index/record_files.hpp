#pragma once

#include <filesystem>
#include <memory>
#include <string_view>

#include "psidx/index/index.hpp"

namespace psidx {

/// New files under one folder, one at a time, for regions of an index. They are no more readable than it is.
///
/// Names come from the index, and so from anyone: none leads out of the folder, be it by "..", by a leading
/// slash or through a link, and no file is ever replaced. A file that is not closed is removed.
class RecordFiles {
 public:
  /// Makes the folder if need be. Throws IoError, as all members do.
  RecordFiles(const Index& index, const std::filesystem::path& folder);
  RecordFiles(RecordFiles&&) noexcept;
  RecordFiles& operator=(RecordFiles&&) noexcept;
  ~RecordFiles();

  /// The name says what the file holds: "LABEL::RECORD:FROM-TO", less the parts that do not apply. A sequence
  /// gets ".fa", and text loses an ending such as ".gz". In text, a slash makes a folder.
  void create(const Region& region, std::string_view label = {});
  void write(std::string_view bytes);
  void close();

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace psidx
