/// Which positions start windows, and the checks that all questions about windows share.
#pragma once

#include <string_view>

#include "index/shard/collection.hpp"
#include "psidx/index/hits.hpp"

namespace psidx::detail {

/// Throws ArgumentError for a length of 0, which `length_name` names, and for the reverse strand alone.
void check_window_options(u64 length, std::string_view length_name, Strand strand);
/// Throws an ArgumentError that names `merge` if there are several.
const Shard& only_shard(const Collection& collection, std::string_view question);
/// Whether any record is long enough.
bool has_windows(const Shard& shard, u64 length);

inline bool has_both_strands(Content content, Strand strand) {
  return content == Content::dna && strand == Strand::both;
}

constexpr bool is_plain_base(char byte) {
  constexpr u64 bases = 1U | 1U << ('C' - 'A') | 1U << ('G' - 'A') | 1U << ('T' - 'A');
  const u64 letter = static_cast<u8>(byte - 'A');
  return (u64{letter < 32} & bases >> letter % 32) != 0;
}

/// Calls `body(record, positions)` for the part of `stretch` in each record, terminators left out.
template <class Body>
void for_each_record_part(const Csa& csa, Range stretch, Body body) {
  for (u64 next = stretch.begin, record = csa.string_at(next); next < stretch.end; ++record) {
    const u64 end = std::clamp(csa.string(record).end, next, stretch.end);
    body(record, Range{next, end});
    next = end + 1;
  }
}

/// Calls `body(offsets)` for each longest run of offsets in `text` that start a whole window of it, and one
/// that is not passed over. The text is that from position `first` on.
template <class Body>
void for_each_window_run(const Shard& shard, u64 first, std::string_view text, u64 length, Body body) {
  for_each_record_part(shard.csa, {first, first + text.size()}, [&](u64 /*record*/, Range part) {
    for (u64 begin = part.begin - first, end = part.end - first; begin + length <= end;) {
      u64 stop = shard.content == Content::dna ? begin : end;
      while (stop < end && is_plain_base(text[stop])) ++stop;
      if (stop - begin >= length) body(Range{begin, stop - length + 1});
      begin = stop + 1;
    }
  });
}

/// Turns positions into records and offsets. It remembers the last record.
class RecordFinder {
 public:
  explicit RecordFinder(const Collection::Member& member) : member_(&member) {}

  /// The positions lie in one record.
  Region region_of(Range positions) {
    if (positions.begin < record_.begin || positions.begin >= record_.end) {
      number_ = member_->shard.csa.string_at(positions.begin);
      record_ = member_->shard.csa.string(number_);
    }
    return {member_->first_record + number_, positions.begin - record_.begin, positions.end - record_.begin};
  }

 private:
  const Collection::Member* member_;
  u64 number_ = 0;
  Range record_;
};

}  // namespace psidx::detail
