#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/unicode.hpp"
#include "io/patterns/pasted_sequence.hpp"
#include "psidx/search/maximal_matches.hpp"

namespace psidx::detail {

/// A query as it is sought, which knows where in the query as typed each of its bytes came from.
class RewrittenQuery {
 public:
  explicit RewrittenQuery(PastedSequence pasted)
      : text_(std::move(pasted.text)), runs_(std::move(pasted.runs)), is_turned_(pasted.is_turned) {}

  /// The query in a normal form.
  RewrittenQuery(std::string_view typed, NormalForm form) : typed_(typed) {
    for (u64 place = 0, size = 0; place < typed.size(); place += size) {
      size = first_cluster_size(typed.substr(place));
      runs_.push_back({text_.size(), place});
      text_ += normal_form(typed.substr(place, size), form);
    }
    runs_.push_back({text_.size(), typed.size()});
  }

  [[nodiscard]] std::string_view text() const { return text_; }

  /// Moves a match from `text` to the query as typed. In text it keeps to whole clusters.
  void place(MaximalMatch& match) const {
    if (!typed_.empty()) {
      match.start = std::ranges::lower_bound(runs_, match.start, {}, &Run::in_text)->in_typed;
      match.end = std::max(match.start, run_at(match.end).in_typed);
      return;
    }
    const auto typed_place = [this](u64 place) {
      return run_at(place).in_typed + (place - run_at(place).in_text);
    };
    const u64 first = is_turned_ ? text_.size() - match.end : match.start;
    const u64 last = first + (match.end - match.start) - 1;
    match.start = typed_place(first);
    match.end = typed_place(last) + 1;
  }

 private:
  using Run = PastedSequence::Run;

  [[nodiscard]] const Run& run_at(u64 place) const {
    return *(std::ranges::upper_bound(runs_, place, {}, &Run::in_text) - 1);
  }

  std::string_view typed_;
  std::string text_;
  std::vector<Run> runs_;
  bool is_turned_ = false;
};

}  // namespace psidx::detail
