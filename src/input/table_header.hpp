#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "input/byte_stream.hpp"
#include "psidx/input/input_options.hpp"

namespace psidx::detail {

struct TableHeader {
  char separator = ',';
  std::uint64_t line = 0;
  /// Without the spaces around them.
  std::vector<std::string> names;

  /// The columns of that name, or failing those, of that name in another case.
  [[nodiscard]] std::vector<std::size_t> columns_named(std::string_view name) const;
};

/// The row that names one of `columns`, under any title. `format` is `csv`, `tsv`, or, for a file that may be
/// no table at all, `automatic`; the rows below must then be as wide as it is. The stream keeps its place.
std::optional<TableHeader> find_table_header(ByteStream& stream, std::span<const std::string> columns,
                                             InputFormat format);

}  // namespace psidx::detail
