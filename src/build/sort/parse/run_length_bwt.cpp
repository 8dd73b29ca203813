#include "build/sort/parse/run_length_bwt.hpp"

namespace psidx::detail {
namespace {

constexpr u64 longest_unit = 128;
constexpr u64 units_per_start = 256;
static_assert(max_label_count * longest_unit <= 1 << 16);

Label label_of_unit(u16 unit) { return unit / longest_unit; }
u64 length_of_unit(u16 unit) { return unit % longest_unit + 1; }

}  // namespace

void RunLengthBwt::Piece::flush() {
  while (pending_ > 0) {
    const u64 length = std::min(pending_, longest_unit);
    units_.push_back(static_cast<u16>(label_ * longest_unit + length - 1));
    pending_ -= length;
  }
}

void RunLengthBwt::append(Piece piece) {
  piece.flush();
  u64 index = units_.size();
  for (const u16 unit : piece.units_) {
    if (index++ % units_per_start == 0) starts_.push_back(size_);
    counts_[label_of_unit(unit)] += length_of_unit(unit);
    size_ += length_of_unit(unit);
  }
  units_.append(piece.units_);
}

LabelSource RunLengthBwt::source() const {
  return {counts_, [this](u64 first, std::span<Label> out) { read(first, out); }};
}

void RunLengthBwt::read(u64 first, std::span<Label> out) const {
  const u64* const start = std::ranges::upper_bound(starts_, first) - 1;
  const u16* unit = units_.data() + (start - starts_.begin()) * units_per_start;
  u64 skipped = first - *start;
  for (; skipped >= length_of_unit(*unit); ++unit) skipped -= length_of_unit(*unit);
  for (; !out.empty(); ++unit) {
    const u64 length = std::min<u64>(length_of_unit(*unit) - std::exchange(skipped, 0), out.size());
    // Whole batches, where there is room: the next unit writes over what is too much.
    constexpr u64 batch = 32;
    u64 done = 0;
    for (; done < length && done + batch <= out.size(); done += batch)
      std::fill_n(out.data() + done, batch, label_of_unit(*unit));
    for (; done < length; ++done) out[done] = label_of_unit(*unit);
    out = out.subspan(length);
  }
}

}  // namespace psidx::detail
