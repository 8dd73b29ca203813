#include "psidx/index/source_choice.hpp"

#include <algorithm>

#include "psidx/error.hpp"

namespace psidx {

const SourceChoice::Run* SourceChoice::Chosen::run_from(std::uint64_t record) const {
  const auto run = std::ranges::upper_bound(records, record, {}, &Run::end);
  return run == records.end() ? nullptr : &*run;
}

void SourceChoice::check(std::uint64_t fingerprint) const {
  if (!is_all() && chosen_->fingerprint != fingerprint)
    throw ArgumentError("the sources were chosen from another index; choose them again from this one");
}

bool SourceChoice::has_any(Run records) const {
  if (records.first >= records.end) return false;
  if (is_all()) return true;
  const Run* const run = chosen_->run_from(records.first);
  return run != nullptr && run->first < records.end;
}

bool SourceChoice::has_all(Run records) const {
  if (is_all() || records.first >= records.end) return true;
  const Run* const run = chosen_->run_from(records.first);
  return run != nullptr && run->first <= records.first && records.end <= run->end;
}

}  // namespace psidx
