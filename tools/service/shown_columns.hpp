#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "service/query.hpp"

namespace psidx::service {

/// The columns that the parameter `show` adds: what an index knows of each row's record.
class ShownColumns {
 public:
  ShownColumns() = default;
  /// Appends to `columns`. A row's record is in the column of that type, or else in the first that is not
  /// declared. Throws ArgumentError for a name that the index has nothing for.
  ShownColumns(const AnyIndex& index, std::span<const std::string> names, Columns& columns);

  bool empty() const { return readers_.empty(); }
  bool has_source() const { return has_source_; }
  /// Reads the values for these rows alone.
  Rows added_to(Rows rows) const;

 private:
  using Reader = std::function<std::vector<std::string>(std::span<const std::uint64_t> records)>;

  std::vector<Reader> readers_;
  std::size_t record_column_ = 0;
  std::size_t first_column_ = 0;
  bool has_source_ = false;
};

}  // namespace psidx::service
