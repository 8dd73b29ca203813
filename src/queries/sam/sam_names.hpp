#pragma once

#include <string>
#include <unordered_map>
#include <unordered_set>

#include "base/word.hpp"
#include "psidx/index/index.hpp"

namespace psidx::detail {

/// Names as SAM allows them. It warns of the first record, and of the first read, whose name it mends.
class SamNames {
 public:
  SamNames(Index index, NoticeHandler on_rename)
      : index_(std::move(index)), on_rename_(std::move(on_rename)) {}

  /// No two records get one name. It lasts until the next call.
  const std::string& of_record(u64 record);
  /// Different names stay different.
  std::string of_read(std::string_view name);

 private:
  void warn_once(bool& has_warned, std::string_view noun, std::string_view name,
                 std::string_view mended) const;

  Index index_;
  NoticeHandler on_rename_;
  std::unordered_map<u64, std::string> mended_;
  std::unordered_set<std::string> taken_;
  u64 last_record_ = UINT64_MAX;
  std::string last_name_;
  bool has_warned_of_record_ = false;
  bool has_warned_of_read_ = false;
};

}  // namespace psidx::detail
