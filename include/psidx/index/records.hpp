#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace psidx {

/// What an index holds, which decides how it is searched.
enum class Content : std::uint8_t {
  text,     ///< Any bytes, matched exactly.
  dna,      ///< Matched on both strands, without case, and with U as T.
  protein,  ///< Matched without case.
};

/// "text", "dna" or "protein".
std::string_view to_string(Content content);

/// A sequence, a file or a line. Records are numbered from 0, in the order of the input.
struct Record {
  /// No other record of the index has it.
  std::string name;
  /// A sequence's whole header as it was read, after the '>' or '@'. Empty for text.
  std::string header;
  std::uint64_t length = 0;
  /// It was a line of its file (`lines` or `jsonl`), and its line end was not kept.
  bool is_line = false;
};

/// The records to take for circles, such as plasmids: all, or those that are named.
struct Circles {
  bool all = false;
  std::vector<std::string> names = {};

  [[nodiscard]] bool empty() const { return !all && names.empty(); }
  [[nodiscard]] bool contains(std::string_view name) const {
    return all || std::ranges::find(names, name) != names.end();
  }
};

/// A stretch of one record: 0-based, half-open, in forward coordinates.
struct Region {
  std::uint64_t record = 0;
  std::uint64_t start = 0;
  std::uint64_t end = 0;
  /// Stands for the reverse complement. DNA only.
  bool reverse = false;
  /// The record is a circle, so `end` may be past its length: the stretch goes on from the record's start.
  bool circular = {};

  friend bool operator==(const Region&, const Region&) = default;
};

}  // namespace psidx
