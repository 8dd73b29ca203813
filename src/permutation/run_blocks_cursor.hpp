#pragma once

#include "bits/run_units.hpp"
#include "permutation/run_blocks.hpp"

namespace psidx::detail {

/// A value's place in its block. Making one reads the directory; `seek` then reads the block.
/// Within a block, runs go by their code: their rank among the runs that the block holds.
class RunBlocks::Cursor {
 public:
  Cursor() = default;

  /// `value` is at most the size.
  PSIDX_INLINE Cursor(const RunBlocks& layout, u64 value)
      : layout_(&layout), value_(value), entry_(layout.entry(value >> layout.geometry_.block_bits)) {
    const Geometry& geometry = layout.geometry_;
    const u64 half = geometry.half_size();
    left_ = (value & half) == 0;
    outward_ = static_cast<u32>((left_ ? ~value : value) & (half - 1));

    code_count_ = 0;
    for (u64 word = 1; word < geometry.entry_words(); ++word)
      code_count_ += static_cast<u32>(count_ones(entry_[word]));

    const Header header{entry_[0]};
    const u64 limit = layout.blocks_.size() - geometry.back_margin();
    const u64 offset = std::clamp(header.offset(), geometry.front_margin(), limit);
    const u32 wide = header.is_wide(left_);
    counts_end_ = layout.blocks_.data() + offset;
    units_ = {layout.blocks_.data() + std::min(offset + (left_ ? header.right_bytes() : 0), limit),
              Units::length_bits_for(code_count_, wide != 0), wide};
  }

  /// Fetches the units as far as the value is likely to lie, taking the two halves to be alike.
  PSIDX_INLINE void prefetch_units() const {
    const u64 likely = Header{entry_[0]}.right_bytes() * outward_ >> (layout_->geometry_.block_bits - 1);
    const u64 reach = std::min<u64>(likely + cache_line, 4 * cache_line);
    for (u64 part = 0; part <= 4; ++part) prefetch(units_.bytes + reach * part / 4);
  }
  PSIDX_INLINE void prefetch_count(u32 code) const { prefetch(count_address(code)); }
  PSIDX_INLINE void prefetch_counts() const {
    prefetch_count(0);
    prefetch_count(code_count_ - 1);
  }

  [[nodiscard]] u64 value() const { return value_; }
  [[nodiscard]] PSIDX_INLINE bool holds(u32 run) const { return (entry_[1 + run / 64] >> run % 64 & 1) != 0; }
  [[nodiscard]] PSIDX_INLINE bool shares_half_with(u64 value) const {
    return (value ^ value_) < layout_->geometry_.half_size();
  }

  [[nodiscard]] PSIDX_INLINE u32 code_of(u32 run) const {
    u64 code = count_ones(entry_[1 + run / 64] & low_mask(run % 64));
    for (u64 word = 1; word < layout_->geometry_.bitmap_words(); ++word) {
      code += count_ones(entry_[word]) & (0 - static_cast<u64>(word <= run / 64));
    }
    return static_cast<u32>(code);
  }

  template <class Isa>
  [[nodiscard]] PSIDX_INLINE u32 run_of(u32 code) const {
    u64 word = 0;
    u64 skipped = 0;
    u64 seen = 0;
    for (u64 next = 1; next < layout_->geometry_.bitmap_words(); ++next) {
      seen += count_ones(entry_[next]);
      word += static_cast<u64>(seen <= code);
      skipped = seen <= code ? seen : skipped;
    }
    const u64 run = 64 * word + Isa::select_in_word(entry_[1 + word], code - skipped);
    return std::min(static_cast<u32>(run), layout_->geometry_.run_count - 1);
  }

  /// The first position of `run`, which the block holds, with a value at the block's middle or past it.
  [[nodiscard]] PSIDX_INLINE u64 position_at_middle(u32 run, u32 code) const {
    const u64 count = load<u32>(count_address(code)) & low_mask(8 * u64{layout_->geometry_.count_bytes()});
    return layout_->group_positions_[layout_->group_index(value_, run)] + count;
  }

  /// Finds the value's unit. All that follows needs it.
  template <class Isa>
  PSIDX_INLINE void seek() {
    if (code_count_ <= 1) {
      spot_ = {0, outward_};
      code_ = 0;
      return;
    }
    spot_ = find_row(Isa{}, units_, outward_);
    code_ = units_.code(spot_.byte);
  }

  [[nodiscard]] u32 code() const { return code_; }

  /// How many values, from this one up, are known to lie in one strict run.
  [[nodiscard]] PSIDX_INLINE u64 values_in_unit() const {
    const u64 length = code_count_ <= 1 ? layout_->geometry_.half_size() : units_.length(spot_.byte);
    return left_ ? spot_.within + 1 : length - spot_.within;
  }

  /// The positions of `run`, which the block holds, with this value: one, or none and where it would be.
  template <class Isa>
  [[nodiscard]] PSIDX_INLINE Range positions(u32 run, u32 code) const {
    const u64 matches = code == code_ ? 1 : 0;
    const u64 inward = count_rows(Isa{}, units_, code, spot_.byte) + matches * spot_.within;
    const u64 begin = position_at_middle(run, code) + (left_ ? 0 - inward - matches : inward);
    return {begin, begin + matches};
  }

  /// Calls `visit(code, length)` for the values from this one up, a unit at a time, until `count` are done or
  /// the half ends.
  template <class Visit>
  PSIDX_INLINE void for_each_unit(u64 count, Visit visit) const {
    count = std::min<u64>(count, left_ ? outward_ + 1 : layout_->geometry_.half_size() - outward_);
    u64 length = std::min(count, values_in_unit());
    visit(code_, length);
    const u32 step = left_ ? 0 - units_.width() : units_.width();
    for (u32 byte = spot_.byte + step; (count -= length) > 0; byte += step) {
      length = std::min<u64>(count, units_.length(byte));
      visit(units_.code(byte), length);
    }
  }

  /// How far from the middle, in this half, lies the value of `code` that has `skip` of its kind before it.
  /// Half a block or more if there is none.
  [[nodiscard]] PSIDX_INLINE u64 distance_to(u32 code, u64 skip) const {
    if (code_count_ <= 1) return skip;
    u64 distance = 0;
    for (u32 byte = 0; distance < layout_->geometry_.half_size(); byte += units_.width()) {
      const u64 length = units_.length(byte);
      const u64 matching = length & (0 - static_cast<u64>(units_.code(byte) == code));
      if (skip < matching) return distance + skip;
      skip -= matching;
      distance += length;
    }
    return distance;
  }

 private:
  [[nodiscard]] PSIDX_INLINE const u8* count_address(u32 code) const {
    const Geometry& geometry = layout_->geometry_;
    return counts_end_ - (u64{std::min(code, geometry.run_count)} + 1) * geometry.count_bytes();
  }

  const RunBlocks* layout_;
  u64 value_;
  const u64* entry_;
  const u8* counts_end_;
  Units units_;
  u32 outward_;  ///< Values between this one and the middle.
  u32 code_count_;
  bool left_;
  UnitSpot spot_;
  u32 code_;
};

}  // namespace psidx::detail
