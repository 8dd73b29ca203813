#pragma once

#include <optional>
#include <span>
#include <string>

#include "input/table_reader.hpp"
#include "psidx/input/input_options.hpp"

namespace psidx::detail {

struct TableHeader : SampledRow {
  char separator = ',';
};

/// The row that names one of `columns`, under any title. `format` is `csv`, `tsv`, or, for a file that may be
/// no table at all, `automatic`; the rows below must then be as wide as it is. The stream keeps its place.
std::optional<TableHeader> find_table_header(ByteStream& stream, std::span<const std::string> columns,
                                             InputFormat format);

}  // namespace psidx::detail
