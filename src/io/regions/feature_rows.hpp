#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/word.hpp"
#include "io/tables/table_reader.hpp"

namespace psidx::detail {

/// Whether the index has a record of this name, which tells a row from a comment or a title.
using IsRecord = std::function<bool(std::string_view name)>;

/// "1.000" is none, since it may be a thousand.
std::optional<u64> parse_coordinate(std::string_view text);

/// The rows of a file of features: cut at tabs or spaces, as the standards have it, or as a spreadsheet is.
class FeatureRows {
 public:
  FeatureRows(ByteStream stream, IsRecord is_record);

  /// False at the end.
  bool next();

  /// Without spaces or quotes around it. Empty past the row's end.
  std::string_view operator[](std::size_t column) const {
    return column < cells_.size() ? cells_[column] : "";
  }
  /// Up to its last cell that is not empty.
  [[nodiscard]] std::size_t size() const { return cells_.size(); }
  /// Whether it was cut at spaces, as a sentence would be too.
  [[nodiscard]] bool is_in_words() const { return is_in_words_; }
  /// Drops the first `count` cells.
  void shift(std::size_t count);

  [[nodiscard]] bool is_record(std::string_view name) const { return is_record_(name); }
  [[nodiscard]] std::string place() const { return table_.place(); }
  [[noreturn]] void fail(const Message& cause) const { table_.fail(cause); }

 private:
  IsRecord is_record_;
  TableReader table_;
  std::vector<std::string_view> cells_;
  bool is_in_words_ = false;
};

}  // namespace psidx::detail
