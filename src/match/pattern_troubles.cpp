#include "match/pattern_troubles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/unicode.hpp"
#include "input/characters.hpp"
#include "input/excerpt.hpp"
#include "psidx/error.hpp"
#include "psidx/input/pattern_reader.hpp"

namespace psidx::detail {
namespace {

bool is_warning(Trouble trouble) { return trouble > Trouble::other_form; }

/// A character past ASCII comes with its number, since it may be invisible or pass for a letter.
std::string name_culprit(std::string_view culprit) {
  if (culprit == " ") return "a space";
  if (culprit == "\t") return "a tab";
  if (culprit == ",") return "a comma (',')";
  if (culprit == "'") return excerpt(culprit);
  if (culprit.size() == 1) return describe_byte(culprit.front());
  const auto [code, size] = first_character(culprit);
  return size == culprit.size() ? fmt::format("'{}' (U+{:04X})", culprit, code) : excerpt(culprit);
}

std::string_view remedy_for_stray(std::string_view stray) {
  const auto is_among = [&](std::string_view bytes) { return bytes.find(stray) != std::string_view::npos; };
  if (is_among(",;")) return "give each pattern apart, or pick a table's column with --column";
  if (is_among(">@")) return "give FASTA and FASTQ with -f FILE, with a header on the first line";
  if (is_among("[]()/|")) return "a choice of letters is written as [CT]";
  if (is_among("{")) return "for JSON Lines, give --field";
  if (stray.size() == 1 && static_cast<u8>(stray.front()) >= 0x80)
    return "name a file's encoding with --encoding";
  return "take it out";
}

}  // namespace

std::string PatternName::text() const {
  // The library's callers count from 0, and have no label to go by.
  const std::string number = label.empty() && place > 0
                                 ? fmt::format("pattern {} (index {})", place + 1, place)
                                 : fmt::format("pattern {}", place + 1);
  if (label.empty() || label == typed)
    return typed.empty() ? number : fmt::format("{}, {},", number, excerpt(typed));
  if (typed == blank_pattern) return fmt::format("{}, {},", number, excerpt(label));
  return fmt::format("{}, {} ({}),", number, excerpt(label), excerpt(typed));
}

PatternTroubles::PatternTroubles(Content content, bool strict, NoticeHandler on_notice)
    : content_(content), strict_(strict), on_notice_(std::move(on_notice)) {}

void PatternTroubles::add(Trouble trouble, const PatternName& pattern, std::string_view culprit) {
  if (!is_heard()) return;
  if (const auto tally = std::ranges::find(tallies_, trouble, &Tally::trouble); tally != tallies_.end()) {
    ++tally->count;
    return;
  }
  std::string message = pattern.text() + ' ' + describe(trouble, culprit);
  if (strict_ && is_warning(trouble)) throw ArgumentError(message);
  tallies_.push_back({trouble, 1, std::move(message)});
}

void PatternTroubles::warn(const std::string& message) const {
  if (strict_) throw ArgumentError(message);
  if (on_notice_) on_notice_(Severity::warning, message);
}

void PatternTroubles::report() {
  for (auto& [trouble, count, message] : std::exchange(tallies_, {})) {
    if (count > 1) message += fmt::format(" (the first of {} such patterns)", count);
    if (on_notice_) on_notice_(is_warning(trouble) ? Severity::warning : Severity::note, message);
  }
}

std::string PatternTroubles::describe(Trouble trouble, std::string_view culprit) const {
  const std::string what = culprit.empty() ? "" : name_culprit(culprit);
  switch (trouble) {
    case Trouble::decoration:
      return fmt::format("holds {}; white space, digits, end marks and modifications are dropped", what);
    case Trouble::turned: return "is written from 3' to 5', and is turned round, with its end marks dropped";
    case Trouble::gap: return fmt::format("holds {}, which the index does not; it is dropped", what);
    case Trouble::flank: return "has the residues that flank a peptide; they are dropped";
    case Trouble::other_form:
      return "has no hit as typed, but has in Unicode's other normal form, with accents composed or apart; "
             "--normalize matches both";
    case Trouble::case_beyond_ascii:
      return "has letters beyond ASCII, whose case -i does not ignore with mismatches or edits; search "
             "without those to ignore it";
    case Trouble::code:
      return fmt::format(
          "holds the code {}, which is searched as a letter; give -d (iupac) to let it match the {} "
          "that it stands for",
          what, content_ == Content::dna ? "bases" : "residues");
    case Trouble::code_in_query:
      return fmt::format(
          "holds the code {}, which is searched as a letter; -d (iupac) is for count and locate", what);
    case Trouble::class_in_query:
      return fmt::format("holds the class {}, which no maximal match crosses; count and locate take classes",
                         what);
    case Trouble::stray_in_query:
      return fmt::format("holds {}, which the index does not, and so no match crosses it; {}", what,
                         remedy_for_stray(culprit));
    case Trouble::foreign_letter:
      return fmt::format("holds {}, which is no base, and is searched as a letter; this index holds DNA",
                         what);
    case Trouble::stray:
      return fmt::format("holds {}, which the index does not, and so has no hits; {}", what,
                         remedy_for_stray(culprit));
    case Trouble::file_name:
      return "looks like a file's name; to search for the patterns in a file, give -f FILE";
    case Trouble::nothing: return "is empty of letters, and so has no hits; leave it out";
  }
  return {};
}

}  // namespace psidx::detail
