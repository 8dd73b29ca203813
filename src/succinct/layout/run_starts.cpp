#include "succinct/layout/run_starts.hpp"

#include <numeric>

namespace psidx::detail {

RunStarts::RunStarts(std::span<const u64> lengths) {
  assert(!lengths.empty() && lengths.size() <= max_label_count);
  Buffer<u64> starts(lengths.size() + 1);
  std::partial_sum(lengths.begin(), lengths.end(), starts.begin() + 1);
  starts_ = Array<u64>(std::move(starts));
  note_size();
}

void RunStarts::note_size() {
  size_ = starts_[count()];
  last_ = std::max<u64>(size_, 1) - 1;
}

void RunStarts::fields(Archive& archive) {
  archive.field("", starts_);
  archive.require(starts_.size() >= 2 && starts_.size() <= max_label_count + 1,
                  "has too few or too many runs");
  note_size();
  archive.require(starts_[0] == 0 && std::ranges::is_sorted(starts_) && size_ <= max_size, "does not ascend");
}

}  // namespace psidx::detail
