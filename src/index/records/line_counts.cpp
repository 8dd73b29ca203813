#include "index/records/line_counts.hpp"

#include "io/stream/byte_marks.hpp"

namespace psidx::detail {

void LineCounts::Builder::add(u64 record_start, u64 offset, std::string_view bytes) {
  if (offset == 0) since_checkpoint_ = 0;
  while (!bytes.empty()) {
    const std::string_view piece = take_bytes(bytes, spacing - offset % spacing);
    since_checkpoint_ += count_newlines(piece);
    offset += piece.size();
    if (offset % spacing == 0) {
      add_checkpoint(record_start / spacing + offset / spacing, std::exchange(since_checkpoint_, 0));
    }
  }
}

void LineCounts::Builder::copy(const LineCounts& counts, Range record, u64 record_start) {
  u64 before = 0;
  for (u64 checkpoint = 1; checkpoint <= record.size() / spacing; ++checkpoint) {
    const u64 newlines = counts.newlines_before(record, checkpoint);
    add_checkpoint(record_start / spacing + checkpoint, std::min(newlines - before, spacing));
    before = newlines;
  }
}

void LineCounts::Builder::add_checkpoint(u64 slot, u64 newlines) {
  if (newlines == 0) return;
  while (slots_.size() < slot) slots_.push_back(total_ + slots_.size());
  total_ += newlines;
  slots_.push_back(total_ + slots_.size());
}

LineCounts LineCounts::Builder::finish() const {
  LineCounts counts;
  counts.slots_ = slots_.finish();
  return counts;
}

}  // namespace psidx::detail
