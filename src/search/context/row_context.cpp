#include "search/context/row_context.hpp"

#include "succinct/bits/byte_scan.hpp"

namespace psidx::detail {
namespace {

/// Walks left from ranges of rows. A range splits where the symbols before its rows differ.
class LeftSides {
 public:
  LeftSides(const Csa& csa, std::span<const RowContext> wanted) : csa_(&csa) {
    members_.reserve(wanted.size());
    for (const RowContext& each : wanted) members_.push_back({each.place, each.position, each.before});
  }

  /// The rows of those from `first` on.
  void add(RowRange rows, u64 first) {
    const auto members = std::span(members_).subspan(first, rows.size());
    if (rows.size() < smallest_group) {
      for (const Member& member : members) {
        const Row row = rows.begin++;
        if (member.before <= steps_) continue;
        singles_.push_back(
            {{member.position - member.before, member.position - steps_}, member.place - member.before, row});
      }
    } else if (std::ranges::any_of(members, [&](const Member& member) { return member.before > steps_; })) {
      ranges_.push_back(rows);
      firsts_.push_back(first);
    }
  }

  void run() {
    while (!ranges_.empty()) step();
    csa_->extract(singles_);
  }

 private:
  /// A range's step costs about as much as this many rows' own.
  static constexpr u64 smallest_group = 4;

  struct Member {
    char* place;
    u64 position;
    u64 before;
  };

  void step() {
    branches_.clear();
    csa_->branch_left(ranges_, branches_);
    const std::vector<RowRange> ranges = std::exchange(ranges_, {});
    const std::vector<u64> firsts = std::exchange(firsts_, {});
    ++steps_;
    for (u64 begin = 0, end = 0; begin < branches_.size(); begin = end) {
      const u64 source = branches_[begin].source;
      u64 total = 0;
      for (end = begin; end < branches_.size() && branches_[end].source == source; ++end) {
        total += branches_[end].range.size();
      }
      if (total != ranges[source].size()) continue;  // Only in a damaged file.
      const auto branches = std::span(branches_).subspan(begin, end - begin);
      u64 first = firsts[source];
      if (branches.size() > 1) sort_by_symbol(ranges[source], first, branches);
      for (const Branch& branch : branches) {
        const char byte = csa_->alphabet().byte(branch.label);
        for (const Member& member : std::span(members_).subspan(first, branch.range.size())) {
          if (member.before >= steps_) *(member.place - steps_) = byte;
        }
        if (branch.label != terminator) add(branch.range, first);
        first += branch.range.size();
      }
    }
  }

  /// Orders a range's members as Ψ⁻¹ orders its rows: stably, by the symbol before each.
  void sort_by_symbol(RowRange rows, u64 first, std::span<const Branch> branches) {
    const auto members = std::span(members_).subspan(first, rows.size());
    u64 next = 0;
    for (const Branch& branch : branches)
      places_[branch.label] = std::exchange(next, next + branch.range.size());
    labels_.resize(rows.size());
    csa_->psi().read_labels(rows.begin, labels_);
    unsorted_.assign(members.begin(), members.end());
    for (u64 i = 0; i < members.size(); ++i)
      members[std::min(places_[labels_[i]]++, next - 1)] = unsorted_[i];
  }

  const Csa* csa_;
  u64 steps_ = 0;
  std::vector<Member> members_;
  /// Each range, and where its members start.
  std::vector<RowRange> ranges_;
  std::vector<u64> firsts_;
  std::vector<Csa::Piece> singles_;

  // Scratch, kept for its capacity.
  std::vector<Branch> branches_;
  std::vector<Label> labels_;
  std::vector<Member> unsorted_;
  std::array<u64, max_label_count> places_{};
};

/// What is not yet known from the position on.
Csa::Piece unknown_right_side(const RowContext& wanted) {
  return {{wanted.position + wanted.known, wanted.position + wanted.after}, wanted.place + wanted.known};
}

/// Reads the first and the last of each run of adjacent rows. Then the middle one takes over what those two
/// share, and reads only the rest; and so on in both halves, for all the runs at once.
void read_right_from_samples(const Csa& csa, std::vector<std::span<RowContext>> runs) {
  std::vector<Csa::Piece> unread;
  for (const std::span<RowContext> run : runs) {
    unread.push_back(unknown_right_side(run.front()));
    if (run.size() > 1) unread.push_back(unknown_right_side(run.back()));
  }
  while (!unread.empty()) {
    csa.extract(std::exchange(unread, {}));
    for (const std::span<RowContext> run : std::exchange(runs, {})) {
      if (run.size() < 3) continue;
      const char* const first = run.front().place;
      const auto shared = static_cast<u32>(
          common_prefix(first, run.back().place, std::min(run.front().after, run.back().after)));
      RowContext& middle = run[run.size() / 2];
      std::copy_n(first, std::min(shared, middle.after), middle.place);
      middle.known = std::max(middle.known, std::min(shared, middle.after));
      unread.push_back(unknown_right_side(middle));
      runs.push_back(run.first(run.size() / 2 + 1));
      runs.push_back(run.subspan(run.size() / 2));
    }
  }
}

void read_right_by_psi(const Csa& csa, std::span<RowContext> wanted) {
  // With the longest first, the walks that go on are always at the front.
  std::ranges::sort(wanted, std::greater(), &RowContext::after);
  std::vector<Row> rows(wanted.size());
  std::vector<Symbol> passed(wanted.size());
  std::ranges::transform(wanted, rows.begin(), &RowContext::row);
  for (u64 step = 0;; ++step) {
    while (!rows.empty() && wanted[rows.size() - 1].after == step) rows.pop_back();
    if (rows.empty()) return;
    csa.step_right(rows, passed);
    for (u64 i = 0; i < rows.size(); ++i) wanted[i].place[step] = csa.alphabet().byte(passed[i]);
  }
}

/// From a row, Ψ reads to the right with no sample, but a step costs several steps left.
bool is_cheaper_by_psi(const Csa& csa, std::span<const RowContext> wanted) {
  constexpr u64 sample_lookup_cost = 16;
  u64 by_psi = 0;
  u64 from_samples = 0;
  for (const RowContext& each : wanted) {
    by_psi += Csa::right_step_cost * each.after;
    if (each.known == each.after) continue;
    from_samples += each.after - each.known + csa.samples().effective_spacing() / 2 + sample_lookup_cost;
  }
  // A table serves only the steps to the left.
  constexpr u64 least_speedup = 4;
  return by_psi * (csa.unpacked().get() ? least_speedup : 1) <= from_samples;
}

}  // namespace

void read_row_contexts(const Csa& csa, std::span<RowContext> wanted) {
  std::ranges::sort(wanted, {}, &RowContext::row);
  LeftSides left(csa, wanted);
  std::vector<std::span<RowContext>> runs;
  for (u64 first = 0, end = 0; first < wanted.size(); first = end) {
    for (end = first + 1; end < wanted.size() && wanted[end].row == wanted[end - 1].row + 1;) ++end;
    runs.push_back(wanted.subspan(first, end - first));
    left.add({wanted[first].row, wanted[end - 1].row + 1}, first);
  }
  left.run();

  if (is_cheaper_by_psi(csa, wanted)) {
    read_right_by_psi(csa, wanted);
  } else {
    read_right_from_samples(csa, std::move(runs));
  }
}

}  // namespace psidx::detail
