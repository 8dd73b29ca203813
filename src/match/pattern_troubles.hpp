#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/word.hpp"
#include "psidx/index/records.hpp"
#include "psidx/input/notice.hpp"

namespace psidx::detail {

/// Those up to `other_form` get a note, and the others a warning.
enum class Trouble : u8 {
  decoration,
  turned,
  gap,
  flank,
  other_form,
  case_beyond_ascii,
  code,
  code_in_query,  ///< As `code`, in a query for maximal matches, where nothing makes it match.
  class_in_query,
  stray_in_query,
  foreign_letter,
  stray,
  file_name,
  nothing,
};

/// A pattern, as a message names it.
struct PatternName {
  u64 place = 0;  ///< From 0.
  std::string_view typed;
  std::string_view label;

  /// "pattern 2, 'GACY',".
  [[nodiscard]] std::string text() const;
};

/// Counts the patterns that have each kind of trouble, and words a message for the first.
class PatternTroubles {
 public:
  PatternTroubles(Content content, bool strict, NoticeHandler on_notice);

  /// Whether it makes any difference to `add` a trouble.
  [[nodiscard]] bool is_heard() const { return strict_ || on_notice_; }
  /// `culprit` is the part of the pattern that has it. If strict, a warning is thrown as an ArgumentError.
  void add(Trouble trouble, const PatternName& pattern, std::string_view culprit = {});
  /// Warns at once, or if strict throws.
  void warn(const std::string& message) const;
  /// Hands over what has been added, and forgets it.
  void report();

 private:
  struct Tally {
    Trouble trouble;
    u64 count;
    std::string message;
  };

  [[nodiscard]] std::string describe(Trouble trouble, std::string_view culprit) const;

  Content content_;
  bool strict_;
  NoticeHandler on_notice_;
  std::vector<Tally> tallies_;
};

}  // namespace psidx::detail
