#pragma once

#include "succinct/bits/run_units.hpp"
#include "succinct/run_length/run_blocks.hpp"

namespace psidx::detail {

/// A value's place in its block. Making one reads the directory; `seek` then reads the block.
/// Within a block, runs go by their code: their rank among the runs that the block holds.
class RunBlocks::Cursor {
 public:
  Cursor() = default;

  /// `value` is at most the size.
  PSIDX_INLINE Cursor(const RunBlocks& layout, u64 value) { aim(layout, value); }

  PSIDX_INLINE void aim(const RunBlocks& layout, u64 value) {
    const Geometry& geometry = layout.geometry_;
    layout_ = &layout;
    value_ = value;
    entry_ = layout.entry(value >> geometry.block_bits);
    left_mask_ = (value >> (geometry.block_bits - 1) & 1) - 1;
    outward_ = static_cast<u32>((value ^ left_mask_) & (geometry.half_size - 1));

    const Header header{entry_[0]};
    const u64 offset = std::min(std::max(header.offset(), geometry.front_margin), layout.last_offset_);
    counts_end_ = layout.blocks_.data() + offset;
    units_ =
        layout.blocks_.data() + std::min(offset + (header.right_bytes() & left_mask_), layout.last_offset_);
    format_ = &unit_formats[header.format()];
  }

  PSIDX_INLINE void prefetch_units() const {
    prefetch(units_);
    prefetch(units_ + cache_line);
    prefetch(units_ + Units<u8>::stride - 1);
  }
  PSIDX_INLINE void prefetch_count(u32 code) const { prefetch(count_address(code)); }
  /// Those of the first codes, which is most often all.
  PSIDX_INLINE void prefetch_counts() const {
    prefetch(counts_end_ - 1);
    prefetch(counts_end_ - std::min<u64>(layout_->geometry_.front_margin, 40));
  }

  [[nodiscard]] u64 value() const { return value_; }
  [[nodiscard]] PSIDX_INLINE bool holds(u32 run) const { return (entry_[1 + run / 64] >> run % 64 & 1) != 0; }
  [[nodiscard]] PSIDX_INLINE bool shares_half_with(u64 value) const {
    return (value ^ value_) < layout_->geometry_.half_size;
  }

  [[nodiscard]] PSIDX_INLINE u32 code_of(u32 run) const {
    u64 code = count_ones(entry_[1 + run / 64] & low_mask(run % 64));
    for (u64 word = 1; word < layout_->geometry_.bitmap_words; ++word) {
      code += count_ones(entry_[word]) & (0 - static_cast<u64>(word <= run / 64));
    }
    return static_cast<u32>(code);
  }

  template <class Isa>
  [[nodiscard]] PSIDX_INLINE u32 run_of(u32 code) const {
    u64 word = 0;
    u64 skipped = 0;
    u64 seen = 0;
    for (u64 next = 1; next < layout_->geometry_.bitmap_words; ++next) {
      const u64 ones = count_ones(entry_[next]);
      seen += ones;
      const u64 is_past = 0 - static_cast<u64>(seen <= code);
      word -= is_past;
      skipped += ones & is_past;
    }
    const u64 run = 64 * word + Isa::select_in_word(entry_[1 + word], code - skipped);
    return static_cast<u32>(std::min(run, layout_->geometry_.run_count - 1));
  }

  /// How many values of `code` lie between the group's start and the block's middle.
  [[nodiscard]] PSIDX_INLINE u64 rank_at_middle(u32 code) const {
    return load<u32>(count_address(code)) & low_mask(8 * layout_->geometry_.count_bytes);
  }

  /// Finds the value's unit. All that follows needs it.
  template <class Isa>
  PSIDX_INLINE void seek() {
    begin_seek<Isa>();
    end_seek<Isa>();
  }

  /// The same in two steps, with time between them for a cache miss.
  template <class Isa>
  PSIDX_INLINE void begin_seek() {
    with_units([&](auto units) PSIDX_INLINE { spot_ = approach(Isa{}, units, {0, outward_}); });
    // If the unit lies past the first stride, these fetch the second; if not, nothing new.
    const u8* next = units_ + (spot_.byte & Units<u8>::stride);
    prefetch(next + cache_line);
    prefetch(next + Units<u8>::stride - 1);
  }
  template <class Isa>
  PSIDX_INLINE void end_seek() {
    with_units([&](auto units) PSIDX_INLINE {
      UnitSpot spot = spot_;
      for (u32 end = units.stride; spot.byte == end; end += units.stride) spot = approach(Isa{}, units, spot);
      spot_ = reach(Isa{}, units, spot);
      code_ = units.code(spot_.byte);
      length_ = units.length(spot_.byte);
    });
  }

  [[nodiscard]] u32 code() const { return code_; }

  /// How many values, from this one up, are known to lie in one strict run.
  [[nodiscard]] PSIDX_INLINE u64 values_in_unit() const {
    return ((spot_.within + 1) & left_mask_) | ((length_ - spot_.within) & ~left_mask_);
  }

  /// Among the group's values of `code`, the rank of this one; if it has another code, an empty range in its
  /// place.
  template <class Isa>
  [[nodiscard]] PSIDX_INLINE Range ranks_in_group(u32 code) const {
    const auto matches = static_cast<u64>(code == code_);
    u64 inward = spot_.within & (0 - matches);
    with_units([&](auto units) PSIDX_INLINE {
      u32 end = spot_.byte;
      for (; end >= units.stride; end -= units.stride, units.bytes += units.stride)
        inward += count_rows(Isa{}, units, code, units.stride);
      inward += count_rows(Isa{}, units, code, end);
    });
    const u64 begin = rank_at_middle(code) + ((inward + (matches & left_mask_)) ^ left_mask_) - left_mask_;
    return {begin, begin + matches};
  }

  /// The same as positions of `run`, whose code that is.
  template <class Isa>
  [[nodiscard]] PSIDX_INLINE Range positions(u32 run, u32 code) const {
    const u64 group_position = layout_->groups_[layout_->groups_.index(value_, run)];
    const Range ranks = ranks_in_group<Isa>(code);
    return {group_position + ranks.begin, group_position + ranks.end};
  }

  /// Calls `visit(code, length)` for the values from this one up, a unit at a time, until `count` are done or
  /// the half ends.
  template <class Visit>
  PSIDX_INLINE void for_each_unit(u64 count, Visit visit) const {
    const bool left = left_mask_ != 0;
    count = std::min<u64>(count, left ? outward_ + 1 : layout_->geometry_.half_size - outward_);
    u64 length = std::min(count, values_in_unit());
    visit(code_, length);
    with_units([&](auto units) PSIDX_INLINE {
      const u32 step = left ? 0 - units.width : units.width;
      for (u32 byte = spot_.byte + step; (count -= length) > 0; byte += step) {
        length = std::min<u64>(count, units.length(byte));
        visit(units.code(byte), length);
      }
    });
  }

  /// How far from the middle, in this half, lies the value of `code` that has `skip` of its kind before it.
  /// Half a block or more if there is none.
  [[nodiscard]] PSIDX_INLINE u64 distance_to(u32 code, u64 skip) const {
    const u64 half = layout_->geometry_.half_size;
    u64 distance = 0;
    with_units([&](auto units) PSIDX_INLINE {
      u32 byte = 0;
      for (u64 rows = 0; distance < half && (rows = units.rows_in_piece(byte, code)) <= skip;
           byte += units.piece) {
        skip -= rows;
        distance += units.rows_in_piece(byte);
      }
      for (; distance < half && units.length_if(byte, code) <= skip; byte += units.width) {
        skip -= units.length_if(byte, code);
        distance += units.length(byte);
      }
    });
    return distance + skip;
  }

 private:
  /// A permutation's blocks are nearly all of one width, so the branch is easy to predict.
  template <class Use>
  PSIDX_INLINE void with_units(Use use) const {
    if (format_->width == 2) {
      use(Units<u16>{units_, format_});
    } else {
      use(Units<u8>{units_, format_});
    }
  }

  [[nodiscard]] PSIDX_INLINE const u8* count_address(u32 code) const {
    const Geometry& geometry = layout_->geometry_;
    return counts_end_ - (std::min<u64>(code, geometry.run_count) + 1) * geometry.count_bytes;
  }

  const RunBlocks* layout_;
  u64 value_;
  const u64* entry_;
  const u8* counts_end_;
  const u8* units_;
  /// All ones in the left half. Which half it is cannot be predicted, so nothing branches on it.
  u64 left_mask_;
  const UnitFormat* format_;
  /// Values between this one and the middle.
  u32 outward_;
  /// Of the value's unit.
  u32 code_;
  u32 length_;
  UnitSpot spot_;
};

}  // namespace psidx::detail
