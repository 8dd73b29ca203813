#include "build/parts/row_set.hpp"

#include "base/pipeline.hpp"

namespace psidx::detail {
namespace {

/// Fills in 64 rows, with no branch that depends on where the members are. It may read 128 of the others, and
/// write as many rows.
template <class T>
PSIDX_INLINE inline void interleave_word(u64 members, const T*& of_others, const T*& of_members, T* to) {
  constexpr u64 few = 10;
  const T* const others = std::exchange(of_others, of_others + count_ones(~members));
  const T* member = std::exchange(of_members, of_members + count_ones(members));
  if (count_ones(members) <= few) {
    // After each member, a whole word's worth of the others is copied.
    std::memcpy(to, others, 64 * sizeof(T));
    for (int taken = 0; members != 0; members &= members - 1, ++taken) {
      const int place = std::countr_zero(members);
      to[place] = *member++;
      std::memcpy(to + place + 1, others + (place - taken), 64 * sizeof(T));
    }
    return;
  }
  const auto scatter = [to](u64 places, const T* from) PSIDX_INLINE {
    for (; places != 0; places &= places - 1) to[std::countr_zero(places)] = *from++;
  };
  scatter(members, member);
  scatter(~members, others);
}

}  // namespace

void RowSet::insert(std::span<const u64> rows) {
  pipeline(
      rows.size(), [&](u64 i) { prefetch(words_.data() + std::min(rows[i], size_) / 64); },
      [&](u64 i) {
        if (rows[i] < size_) insert_word(rows[i] / 64, u64{1} << rows[i] % 64);
      });
}

void RowSet::count() {
  counts_.grow(ceil_div(words_.size(), words_per_count));
  with_kernel([this](auto /*isa*/) PSIDX_INLINE {
    u64 members = 0;
    for (u64 i = 0; i < words_.size(); ++i) {
      if (i % words_per_count == 0) counts_[i / words_per_count] = members;
      members += count_ones(words_[i]);
    }
  });
}

void RowSet::rank(std::span<u64> rows) const {
  with_kernel([&](auto /*isa*/) PSIDX_INLINE {
    pipeline(
        rows.size(), [&](u64 i) PSIDX_INLINE { prefetch_rank(rows[i]); },
        [&](u64 i) PSIDX_INLINE { rows[i] = rank(rows[i]); });
  });
}

u64 RowSet::next(u64 row) const {
  for (; row < size_; row += 64 - row % 64) {
    if (const u64 members = words_[row / 64] >> row % 64; members != 0)
      return row + std::countr_zero(members);
  }
  return size_;
}

u64 RowSet::select_other(u64 rank) const {
  return first_failing({0, size_}, [&](u64 row) { return row + 1 - this->rank(row + 1) <= rank; });
}

template <class T>
void RowSet::interleave(u64 first, const T* of_others, const T* of_members, std::span<T> out) const {
  const u64 end = first + out.size();
  const T* const others_end = of_others + (out.size() - (rank(end) - rank(first)));
  T* to = out.data();
  u64 row = first;
  const auto take_singly_until = [&](u64 stop) {
    for (; row < stop; ++row) *to++ = *(contains(row) ? of_members++ : of_others++);
  };
  take_singly_until(std::min(ceil_div(first, 64) * 64, end));
  with_kernel([&](auto /*isa*/) PSIDX_INLINE {
    for (; others_end - of_others >= 128; row += 64, to += 64)
      interleave_word(words_[row / 64], of_others, of_members, to);
  });
  take_singly_until(end);
}

template void RowSet::interleave(u64, const u8*, const u8*, std::span<u8>) const;
template void RowSet::interleave(u64, const u16*, const u16*, std::span<u16>) const;

u64 RowSet::filter(u64 first, std::span<u16> values) const {
  u64 kept = 0;
  for (u64 i = 0; i < values.size();) {
    const u64 row = first + i;
    const u64 members = words_[row / 64] >> row % 64;
    const u64 others =
        std::min({static_cast<u64>(std::countr_zero(members)), 64 - row % 64, values.size() - i});
    std::memmove(values.data() + kept, values.data() + i, others * sizeof(u16));
    kept += others;
    i += others + static_cast<u64>(std::countr_one(members >> others % 64));
  }
  return kept;
}

}  // namespace psidx::detail
