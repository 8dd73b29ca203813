// From rows to positions: each row walks left until it meets a sample or the start of its string.

#include <numeric>

#include "csa/csa.hpp"

namespace psidx::detail {
namespace {

/// Locates a bounded number of rows, all in step.
///
/// Adjacent rows that are preceded by the same symbol stay adjacent under Ψ⁻¹, so they walk as a group, at
/// the cost of one, and split only where their left contexts differ. In a collection of similar texts that is
/// seldom.
class Locator {
 public:
  static constexpr u64 capacity = 1 << 14;

  explicit Locator(const Csa& csa)
      : csa_(&csa), smallest_group_(csa.psi().encoder() == StrictRuns::Encoder::runs ? 4 : 2) {}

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
    std::ranges::fill(positions, 0);
    for (steps_ = 0; steps_ < csa_->samples().spacing() && !(rows_.empty() && ranges_.empty()); ++steps_) {
      settle_sampled_singles();
      settle_sampled_members();
      step_singles();
      step_groups();
    }
    read_samples();
    for (auto* list : {&slots_, &single_slots_}) list->clear();
    rows_.clear();
    ranges_.clear();
    groups_.clear();
  }

 private:
  /// An index into the output.
  using Slot = u32;
  static constexpr Slot settled = ~Slot{0};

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
      rows_.push_back(rows.begin + i);
      single_slots_.push_back(slots_[group.first + i]);
      --group.waiting;
    }
  }

  void drop_single(u64 index) {
    rows_[index] = rows_.back();
    single_slots_[index] = single_slots_.back();
    rows_.pop_back();
    single_slots_.pop_back();
  }

  /// `row` is where Ψ⁻¹ led on passing a terminator.
  void settle_at_string_start(Slot slot, Row row) {
    positions_[slot] = std::min(csa_->string(csa_->strings_by_start()[row]).begin + steps_, csa_->size() - 1);
  }

  void settle_sampled_singles() {
    marks_.clear();
    csa_->samples().rows().find(rows_, marks_);
    for (u64 i = marks_.size(), previous = rows_.size(); i-- > 0; previous = marks_[i].source) {
      if (marks_[i].source == previous) continue;  // A damaged file can mark a row twice.
      sampled_.push_back({single_slots_[marks_[i].source], steps_, marks_[i].rank});
      drop_single(marks_[i].source);
    }
  }

  void settle_sampled_members() {
    marks_.clear();
    csa_->samples().rows().find(ranges_, marks_);
    for (const Marks::Found& mark : marks_) {
      Group& group = groups_[mark.source];
      const Slot slot =
          std::exchange(slots_[group.first + mark.position - ranges_[mark.source].begin], settled);
      if (slot == settled) continue;
      sampled_.push_back({slot, steps_, mark.rank});
      --group.waiting;
    }
  }

  void step_singles() {
    passed_.resize(rows_.size());
    csa_->step_left(rows_, passed_);
    for (u64 i = rows_.size(); i-- > 0;) {
      if (passed_[i] != terminator) continue;
      settle_at_string_start(single_slots_[i], rows_[i]);
      drop_single(i);
    }
  }

  void step_groups() {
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
      parts_[branch.label] = {static_cast<u32>(next), 0};
      next += branch.range.size();
    }
    if (next != group.first + rows.size()) return;  // Only in a damaged file.

    labels_.resize(std::max<u64>(labels_.size(), rows.size()));
    csa_->psi().read_labels(rows.begin, std::span(labels_).first(rows.size()));
    unsorted_.assign(&slots_[group.first], &slots_[group.first] + rows.size());
    for (u64 i = 0; i < rows.size(); ++i) {
      Group& part = parts_[labels_[i]];
      slots_[std::min<u64>(part.first++, next - 1)] = unsorted_[i];
      part.waiting += unsorted_[i] != settled ? 1 : 0;
    }
    for (const Branch& branch : branches) {
      follow(branch, {group.first, parts_[branch.label].waiting});
      group.first += static_cast<u32>(branch.range.size());
    }
  }

  void read_samples() {
    const Samples& samples = csa_->samples();
    const u64 last = csa_->size() - 1;
    pipeline(
        sampled_.size(), [&](u64 i) { samples.prefetch_position(sampled_[i].rank); },
        [&](u64 i) {
          positions_[sampled_[i].slot] =
              std::min(samples.position(sampled_[i].rank) + sampled_[i].steps, last);
        });
    sampled_.clear();
  }

  const Csa* csa_;
  u32 smallest_group_;
  u32 steps_ = 0;
  std::span<u64> positions_;
  std::vector<Sampled> sampled_;

  std::vector<Row> rows_;
  std::vector<Slot> single_slots_;

  std::vector<RowRange> ranges_;
  std::vector<Group> groups_;
  std::vector<Slot> slots_;

  // Scratch, kept for its capacity.
  std::vector<Marks::Found> marks_;
  std::vector<Symbol> passed_;
  std::vector<Branch> branches_;
  std::vector<Changed> changed_;
  std::vector<Label> labels_;
  std::vector<Slot> unsorted_;
  std::array<Group, max_label_count> parts_{};
};

}  // namespace

void Csa::locate(std::span<const RowRange> rows, std::span<u64> positions) const {
  Locator locator(*this);
  const auto flush = [&] {
    const u64 count = locator.size();
    locator.run(positions.first(count));
    positions = positions.subspan(count);
  };
  for (RowRange range : rows) {
    assert(range.begin <= range.end && range.end <= size());
    while (!range.empty()) {
      const u64 taken = std::min(range.size(), Locator::capacity - locator.size());
      locator.add({range.begin, range.begin + taken});
      range.begin += taken;
      if (locator.size() == Locator::capacity) flush();
    }
  }
  flush();
}

}  // namespace psidx::detail
