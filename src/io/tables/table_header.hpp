#pragma once

#include <optional>
#include <span>
#include <string>

#include "io/tables/table_reader.hpp"
#include "psidx/input/input_format.hpp"

namespace psidx::detail {

struct TableHeader : SampledRow {
  char separator = ',';
};

/// A title has fewer cells than a header, or an empty row below it. Without that rule, a cell of data that
/// happens to hold a column's name would make titles of all the rows above it.
bool is_under_titles(std::span<const SampledRow> above, const SampledRow& header);

/// The row that names one of `columns`, under any title. `format` is `csv`, `tsv`, or, for a file that may be
/// no table at all, `automatic`; the rows below must then be as wide as it is. The stream keeps its place.
std::optional<TableHeader> find_table_header(ByteStream& stream, std::span<const std::string> columns,
                                             InputFormat format);

}  // namespace psidx::detail
