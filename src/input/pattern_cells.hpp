/// What one cell of a table of patterns looks like.
#pragma once

#include <string_view>

#include "base/word.hpp"
#include "psidx/index/records.hpp"

namespace psidx::detail {

/// How much a cell looks like a sequence. Short names, such as GATA and ACTB, are `possible` ones.
enum class Likeness : u8 { none, possible, likely };

Likeness likeness_to_sequence(std::string_view cell, Content content);

/// Whether it is made of words such as "name", "Primer sequence (5'-3')" or "query_id".
bool is_usual_heading(std::string_view cell);

/// "name", "ID" and the like.
bool is_heading_of_names(std::string_view cell);

}  // namespace psidx::detail
