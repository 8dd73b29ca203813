// The members of SourceChoice that ask an index.

#include <algorithm>
#include <utility>

#include "psidx/index/index.hpp"
#include "psidx/index/source_choice.hpp"

namespace psidx {
namespace {

void append_chosen(std::vector<SourceChoice::Run>& runs, SourceChoice::Run run) {
  if (run.first >= run.end) return;
  if (!runs.empty() && runs.back().end >= run.first) {
    runs.back().end = std::max(runs.back().end, run.end);
  } else {
    runs.push_back(run);
  }
}

}  // namespace

SourceChoice::SourceChoice(const Index& index, const std::vector<std::string>& globs) {
  if (globs.empty()) return;
  const Sources all = index.sources();
  Chosen chosen;
  chosen.fingerprint = index.fingerprint();
  for (const std::uint64_t source : all.matching(globs)) append_chosen(chosen.sources, {source, source + 1});
  for (const auto& [first, end] : chosen.sources)
    append_chosen(chosen.records, {all.first_record(first), all.first_record(end)});
  chosen_ = std::make_shared<const Chosen>(std::move(chosen));
}

std::vector<SourceChoice::Run> SourceChoice::runs(const Index& index, Grouping grouping) const {
  check(index.fingerprint());
  if (!is_all()) return grouping == Grouping::source ? chosen_->sources : chosen_->records;
  std::vector<Run> all;
  append_chosen(all, {0, grouping == Grouping::source ? index.sources().size() : index.record_count()});
  return all;
}

}  // namespace psidx
