#include "psidx/input/input_format.hpp"

#include <algorithm>
#include <array>

#include "psidx/error.hpp"

namespace psidx {
namespace {

constexpr auto format_names = std::to_array<std::string_view>(
    {"auto", "fasta", "fastq", "text", "bytes", "lines", "jsonl", "csv", "tsv", "genbank", "embl", "2bit"});
static_assert(format_names.size() == static_cast<std::size_t>(InputFormat::two_bit) + 1);

}  // namespace

std::string_view to_string(InputFormat format) { return format_names.at(static_cast<std::size_t>(format)); }

InputFormat parse_input_format(std::string_view name) {
  const auto* found = std::ranges::find(format_names, name);
  if (found != format_names.end()) return static_cast<InputFormat>(found - format_names.begin());
  std::string message = "unknown format '" + std::string(name) + "'; the formats are";
  for (const std::string_view known : format_names)
    message.append(known == "auto" ? " " : ", ").append(known);
  throw ArgumentError(message);
}

}  // namespace psidx
