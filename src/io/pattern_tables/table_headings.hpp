/// What the words of a table of patterns say: its headings, the names of its primers, and its totals.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/word.hpp"

namespace psidx::detail {

/// What a column holds. Up to `name`, a later one makes a better label.
enum class ColumnRole : u8 {
  detail,  ///< Tm, Length, Notes.
  serial,  ///< No., Well.
  unknown,
  subject,  ///< Target, Primer, Query: names or patterns.
  id,
  name,
  sequence,
  forward,
  reverse,
  probe,
};

struct Heading {
  ColumnRole role = ColumnRole::unknown;
  /// It has no word but those that headings are made of, as in "Primer sequence (5'-3')" or "query_id".
  bool is_usual = false;
};

Heading parse_heading(std::string_view cell);

/// "Total", "Sum:", "Total primers" and the like.
bool is_total(std::string_view cell);

/// What stands in a cell for no value: "NA", "n/a" or dashes.
bool is_placeholder(std::string_view cell);

struct PrimerName {
  /// `forward`, `reverse` or `probe`.
  ColumnRole side;
  /// The rest, which the primers of a pair share.
  std::string stem;
  /// The side is a letter joined to the stem, as in 515F, and so might be none, as in EGFR.
  bool is_joined = false;
};

/// Reads "actin_F", "actin reverse", "F_actin", "actin_F2" or "actinF".
std::optional<PrimerName> parse_primer_name(std::string_view name);

}  // namespace psidx::detail
