// From rows to positions: each row walks left until it meets a sample or the start of its string.

#include <numeric>

#include "base/progress_polling.hpp"
#include "index/csa/line_steps.hpp"
#include "index/csa/phi_locator.hpp"

namespace psidx::detail {
namespace {

/// The fewest rows that move faster as a group than one by one, given what it costs when a group splits.
u32 smallest_group(const StrictRuns& psi) {
  if (psi.encoder() == StrictRuns::Encoder::runs) return 8;
  return psi.as<RunBlocks>() != nullptr ? 2 : 3;
}

/// Locates a bounded number of rows, all in step.
///
/// Adjacent rows that are preceded by the same symbol stay adjacent under Ψ⁻¹, so they walk as a group, at
/// the cost of one, and split only where their left contexts differ. In a collection of similar texts that is
/// seldom.
class Locator {
 public:
  static constexpr u64 capacity = 1 << 14;

  explicit Locator(const Csa& csa) : csa_(&csa), smallest_group_(smallest_group(csa.psi())) {}

  [[nodiscard]] u64 size() const { return slots_.size(); }

  void add(RowRange rows) {
    const auto first = static_cast<Slot>(slots_.size());
    slots_.resize(first + rows.size());
    std::iota(slots_.begin() + first, slots_.end(), first);
    keep(rows, {first, static_cast<u32>(rows.size())});
  }

  /// Writes the positions of the rows that were added, in that order, and forgets them.
  void run(std::span<u64> positions) {
    positions_ = positions;
    sampled_.resize(size() + samples_at_once);
    unmoved_.resize(size());
    member_marks_.resize(size() + 2);
    std::ranges::fill(positions, 0);
    for (steps_ = 0; steps_ < csa_->samples().spacing() && !(singles_.empty() && ranges_.empty()); ++steps_) {
      step_singles();
      settle_sampled_members();
      step_groups();
      if (sampled_count_ >= samples_at_once) read_samples();
      if (steps_ % steps_between_polls == steps_between_polls - 1) poll_progress();
    }
    read_samples();
    slots_.clear();
    singles_.clear();
    ranges_.clear();
    groups_.clear();
  }

 private:
  /// An index into the output.
  using Slot = u32;
  static constexpr Slot settled = ~Slot{0};
  /// Samples are read once so many are due, which is enough for their cache misses to overlap.
  static constexpr u64 samples_at_once = 256;
  static constexpr u64 steps_between_polls = 64;

  /// A row that walks alone, above its slot.
  struct Single {
    static constexpr u64 slot_bits = bits_for(capacity - 1);

    static Single of(Row row, Slot slot) { return {row << slot_bits | slot}; }
    [[nodiscard]] Row row() const { return word >> slot_bits; }
    [[nodiscard]] Slot slot() const { return word % capacity; }

    u64 word;
  };

  /// A mark in a group: which group, which of its rows, and which mark.
  struct MemberMark {
    u32 group;
    u32 member;
    u64 rank;
  };

  /// Its rows' slots lie in `slots_` from `first` on. `waiting` of them are not `settled`.
  struct Group {
    u32 first;
    u32 waiting;
  };

  struct Changed {
    RowRange rows;
    Group group;
    std::span<const Branch> branches;
  };

  struct Sampled {
    Slot slot;
    u32 steps;
    u64 rank;
  };

  /// Keeps rows as a group, or singly if too few are waiting for that to pay.
  void keep(RowRange rows, Group group) {
    if (group.waiting >= smallest_group_) {
      ranges_.push_back(rows);
      groups_.push_back(group);
      return;
    }
    for (u64 i = 0; i < rows.size() && group.waiting > 0; ++i) {
      if (slots_[group.first + i] == settled) continue;
      singles_.push_back(Single::of(rows.begin + i, slots_[group.first + i]));
      --group.waiting;
    }
  }

  /// `row` is where Ψ⁻¹ led on passing a terminator.
  void settle_at_string_start(Slot slot, Row row) {
    positions_[slot] = csa_->position_past_start(row, steps_);
  }

  /// Settles the singles whose rows are marked. `aim(row)` may tell where a step will read, and `step(single,
  /// aimed)` take it. Returns the singles for which that returned false.
  template <class Aim, class Step>
  PSIDX_INLINE std::span<Single> settle_sampled_singles(Aim aim, Step step) {
    struct State {
      decltype(aim(0)) aimed;
      Marks::Probe probe;

      PSIDX_INLINE void prefetch() const {
        if constexpr (requires { aimed.prefetch(); }) aimed.prefetch();
        probe.prefetch();
      }
    };
    const Marks& marks = csa_->samples().rows();
    const bool is_dense = marks.is_dense();
    Single* const singles = singles_.data();
    Single* moved = singles;
    Single* unmoved = unmoved_.data();
    Sampled* sampled = sampled_.data() + sampled_count_;
    pipeline<16, 16, State>(
        singles_.size(), [&](u64 i) PSIDX_INLINE { marks.prefetch_bucket(singles[i].row()); },
        std::tuple([&](u64 i)
                       PSIDX_INLINE { return State{aim(singles[i].row()), marks.probe(singles[i].row())}; },
                   prefetch_stage),
        [&](u64 i, const State& state) PSIDX_INLINE {
          Single single = singles[i];
          if (const auto rank = marks.find(state.probe, single.row(), is_dense)) [[unlikely]] {
            *sampled++ = {single.slot(), steps_, *rank};
          } else if (step(single, state.aimed)) {
            *moved++ = single;
          } else {
            *unmoved++ = single;
          }
        });
    sampled_count_ = static_cast<u64>(sampled - sampled_.data());
    singles_.resize(static_cast<u64>(moved - singles));
    return {unmoved_.data(), unmoved};
  }

  void step_singles() {
    if (singles_.empty()) return;
    std::span<Single> unmoved;
    const bool has_stepped = with_line_steps(csa_->psi(), [&](const auto& layout) PSIDX_INLINE {
      unmoved = settle_sampled_singles([&](Row row) PSIDX_INLINE { return layout.at(row); },
                                       [&](Single& single, const auto& cursor) PSIDX_INLINE {
                                         Row row = 0;
                                         Symbol passed = 0;
                                         if (!layout.invert_in_line(cursor, row, passed)) return false;
                                         single = Single::of(row, single.slot());
                                         return true;
                                       });
    });
    if (!has_stepped) {
      unmoved = with_kernel([&](auto /*isa*/) PSIDX_INLINE {
        return settle_sampled_singles([](Row row) { return row; }, [](Single, Row) { return false; });
      });
    }

    rows_.resize(unmoved.size());
    passed_.resize(unmoved.size());
    std::ranges::transform(unmoved, rows_.begin(), &Single::row);
    csa_->step_left(rows_, passed_);
    for (u64 i = 0; i < unmoved.size(); ++i) {
      if (passed_[i] == terminator) [[unlikely]] {
        settle_at_string_start(unmoved[i].slot(), rows_[i]);
      } else {
        singles_.push_back(Single::of(rows_[i], unmoved[i].slot()));
      }
    }
  }

  /// Lists the marks in the groups. Most groups have none, one or two, which takes no branch.
  PSIDX_INLINE std::span<const MemberMark> find_member_marks() {
    const Marks& marks = csa_->samples().rows();
    MemberMark* next = member_marks_.data();
    using Buckets = std::pair<Range, Range>;
    pipeline<16, 16, Buckets>(
        ranges_.size(), [&](u64 i) PSIDX_INLINE { marks.prefetch_bucket(ranges_[i].begin); },
        std::tuple(
            [&](u64 i) PSIDX_INLINE {
              return Buckets{marks.bucket_of(ranges_[i].begin), marks.bucket_of(ranges_[i].end)};
            },
            [&](u64, const Buckets& buckets) PSIDX_INLINE {
              marks.prefetch_mark(buckets.first.begin);
              marks.prefetch_mark(buckets.first.begin + vector_bytes);
            }),
        [&](u64 i, const Buckets& buckets) PSIDX_INLINE {
          const RowRange rows = ranges_[i];
          const auto group = static_cast<u32>(i);
          const u64 first = marks.rank(buckets.first, rows.begin);
          const u64 count = std::min(marks.rank(buckets.second, rows.end) - first, rows.size());
          const auto write = [&](u64 index, u64 member) PSIDX_INLINE {
            next[index] = {group, static_cast<u32>(std::min(member, rows.size() - 1)), first + index};
          };
          if (count <= 2 && rows.size() <= Marks::bucket_size) [[likely]] {
            write(0, marks.distance(rows.begin, first));
            write(1, marks.distance(rows.begin, first + 1));
            next += count;
            return;
          }
          u64 written = 0;
          marks.for_each(rows, [&](Row row, u64 /*rank*/) PSIDX_INLINE {
            if (written < count) write(written++, row - rows.begin);
          });
          next += written;
        });
    return {member_marks_.data(), next};
  }

  void settle_sampled_members() {
    if (ranges_.empty()) return;
    for (const MemberMark& mark :
         with_kernel([&](auto /*isa*/) PSIDX_INLINE { return find_member_marks(); })) {
      Group& group = groups_[mark.group];
      const Slot slot = std::exchange(slots_[group.first + mark.member], settled);
      if (slot == settled) continue;
      sampled_[sampled_count_++] = {slot, steps_, mark.rank};
      --group.waiting;
    }
  }

  void step_groups() {
    if (ranges_.empty()) return;
    branches_.clear();
    csa_->branch_left(ranges_, branches_);
    // Most groups just move, and keep their place in the lists. The others are gathered, to be kept anew.
    u64 kept = 0;
    changed_.clear();
    for (u64 i = 0, end = 0; i < branches_.size(); i = end) {
      const Branch& branch = branches_[i];
      for (end = i + 1; end < branches_.size() && branches_[end].source == branch.source;) ++end;
      const RowRange rows = ranges_[branch.source];
      const Group group = groups_[branch.source];
      if (branch.range.size() == rows.size() && branch.label != terminator &&
          group.waiting >= smallest_group_) {
        ranges_[kept] = branch.range;
        groups_[kept++] = group;
      } else if (group.waiting > 0) {
        changed_.push_back({rows, group, std::span(branches_).subspan(i, end - i)});
      }
    }
    ranges_.resize(kept);
    groups_.resize(kept);
    for (const auto& [rows, group, branches] : changed_) {
      if (branches[0].range.size() == rows.size()) {
        follow(branches[0], group);
      } else {
        split(rows, group, branches);
      }
    }
  }

  void follow(const Branch& branch, Group group) {
    if (branch.label != terminator) {
      keep(branch.range, group);
      return;
    }
    for (u64 i = 0; i < branch.range.size(); ++i) {
      if (slots_[group.first + i] != settled)
        settle_at_string_start(slots_[group.first + i], branch.range.begin + i);
    }
  }

  /// Sorts a group's slots by the symbol before each row, stably, as Ψ⁻¹ sorts the rows.
  void split(RowRange rows, Group group, std::span<const Branch> branches) {
    u64 next = group.first;
    for (const Branch& branch : branches) {
      next_slots_[branch.label] = static_cast<u32>(next);
      next += branch.range.size();
    }
    if (next != group.first + rows.size()) return;  // Only in a damaged file.

    labels_.resize(std::max<u64>(labels_.size(), rows.size()));
    csa_->psi().read_labels(rows.begin, std::span(labels_).first(rows.size()));
    unsorted_.assign(&slots_[group.first], &slots_[group.first] + rows.size());
    for (u64 i = 0; i < rows.size(); ++i)
      slots_[std::min<u64>(next_slots_[labels_[i]]++, next - 1)] = unsorted_[i];
    for (const Branch& branch : branches) {
      const auto slots = std::span(slots_).subspan(group.first, branch.range.size());
      follow(branch, {group.first,
                      static_cast<u32>(slots.size()) - static_cast<u32>(std::ranges::count(slots, settled))});
      group.first += static_cast<u32>(branch.range.size());
    }
  }

  void read_samples() {
    const Samples& samples = csa_->samples();
    const u64 last = csa_->size() - 1;
    with_kernel([&](auto /*isa*/) PSIDX_INLINE {
      pipeline<32, 16>(
          std::exchange(sampled_count_, 0),
          [&](u64 i) PSIDX_INLINE { samples.prefetch_position(sampled_[i].rank); },
          [&](u64 i) PSIDX_INLINE {
            positions_[sampled_[i].slot] =
                std::min(samples.position(sampled_[i].rank) + sampled_[i].steps, last);
          });
    });
  }

  const Csa* csa_;
  u32 smallest_group_;
  u32 steps_ = 0;
  std::span<u64> positions_;
  std::vector<Sampled> sampled_;
  u64 sampled_count_ = 0;

  std::vector<Single> singles_;

  std::vector<RowRange> ranges_;
  std::vector<Group> groups_;
  std::vector<Slot> slots_;

  // Scratch, kept for its capacity.
  std::vector<Single> unmoved_;
  std::vector<MemberMark> member_marks_;
  std::vector<Row> rows_;
  std::vector<Symbol> passed_;
  std::vector<Branch> branches_;
  std::vector<Changed> changed_;
  std::vector<Label> labels_;
  std::vector<Slot> unsorted_;
  std::array<u32, max_label_count> next_slots_{};
};

template <class AnyLocator>
void locate_in_batches(AnyLocator locator, std::span<const RowRange> rows, std::span<u64> positions) {
  const auto flush = [&] {
    const u64 count = locator.size();
    locator.run(positions.first(count));
    positions = positions.subspan(count);
  };
  for (RowRange range : rows) {
    while (!range.empty()) {
      const u64 taken = std::min(range.size(), AnyLocator::capacity - locator.size());
      locator.add({range.begin, range.begin + taken});
      range.begin += taken;
      if (locator.size() == AnyLocator::capacity) flush();
    }
  }
  flush();
}

}  // namespace

void Csa::locate(std::span<const RowRange> rows, std::span<u64> positions) const {
  assert(std::ranges::all_of(
      rows, [&](RowRange range) { return range.begin <= range.end && range.end <= size(); }));
  if (phi_) return locate_in_batches(PhiLocator(*this), rows, positions);
  locate_in_batches(Locator(*this), rows, positions);
}

}  // namespace psidx::detail
