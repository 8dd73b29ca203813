#include "io/patterns/stray_sign.hpp"

#include <fmt/format.h>

#include "base/format_message.hpp"
#include "base/unicode.hpp"

namespace psidx::detail {

Message describe_stray_sign(std::string_view rest, char any_letter, bool is_at_start) {
  const auto is_among = [&](std::string_view signs) {
    return signs.find(rest.front()) != std::string_view::npos;
  };
  const Character character = first_character(rest);
  Message cause = "which is no part of a sequence; take it out";
  if (is_among(".*+?")) {
    cause = fmt::format("which is no wildcard here; any letter is written as {0}, and five of them as {0}5",
                        any_letter);
  } else if (is_among(",;")) {
    cause =
        message("which is no part of a sequence; give each pattern apart, or pick a table's column with {}",
                option("column"));
  } else if (is_among(">@") && is_at_start) {
    cause = message("which starts a header; give FASTA and FASTQ with {}", option("pattern_file", "FILE"));
  } else if (is_among("[]{}/|")) {
    cause = "which is neither a choice, as [CT] is, nor a count, as in N{5}, nor a cut, as ^ is";
  } else if (character.code == Character::invalid) {
    cause = message("which is not UTF-8; name a file's encoding with {}", option("encoding"));
  } else if (character.size > 1 || rest.front() < ' ') {
    // It may be invisible, or pass for a letter.
    cause = message("U+{:04X}, {}", character.code, cause);
  }
  return cause;
}

}  // namespace psidx::detail
