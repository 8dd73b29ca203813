#include "query/context.hpp"

#include "records/letters.hpp"
#include "shard/rna.hpp"

namespace psidx::detail {
namespace {

/// Walks from known rows in one direction, all in step, and writes the bytes that they pass.
class RowWalks {
 public:
  enum class Direction : u8 { left, right };

  RowWalks(const Csa& csa, Direction direction) : csa_(&csa), direction_(direction) {}

  /// `place` is where the byte at the row's position belongs.
  void add(Row row, char* place, u64 steps) {
    if (steps == 0) return;
    rows_.push_back(row);
    walks_.push_back({place, steps});
  }

  void run() {
    std::vector<Symbol> passed;
    while (!rows_.empty()) {
      passed.resize(rows_.size());
      if (direction_ == Direction::left) {
        csa_->step_left(rows_, passed);
      } else {
        csa_->step_right(rows_, passed);
      }
      u64 kept = 0;
      for (u64 i = 0; i < rows_.size(); ++i) {
        Walk walk = walks_[i];
        *(direction_ == Direction::left ? --walk.place : walk.place++) = csa_->alphabet().byte(passed[i]);
        --walk.steps;
        rows_[kept] = rows_[i];
        walks_[kept] = walk;
        kept += walk.steps > 0 ? 1 : 0;
      }
      rows_.resize(kept);
      walks_.resize(kept);
    }
  }

 private:
  struct Walk {
    char* place;
    u64 steps;
  };

  const Csa* csa_;
  Direction direction_;
  std::vector<Row> rows_;
  std::vector<Walk> walks_;
};

bool is_cheaper_from_rows(const Csa& csa, std::span<const Window> windows) {
  u64 from_rows = 0;
  u64 from_samples = 0;
  for (const Window& window : windows) {
    // One long walk cannot hide the memory's latency, as the many short ones between samples do.
    if (!window.row || window.whole.size() > 16 * csa.samples().spacing()) return false;
    from_rows += Csa::right_step_cost * (window.whole.end - window.match.begin);
    from_samples +=
        window.whole.end - window.match.begin + csa.samples().spacing() / 2 + Samples::shortcut_length;
  }
  return from_rows <= from_samples;
}

void read_from_rows(const Csa& csa, std::span<const Window> windows, char* out) {
  RowWalks left(csa, RowWalks::Direction::left);
  RowWalks right(csa, RowWalks::Direction::right);
  for (const Window& window : windows) {
    const u64 before = window.match.begin - window.whole.begin;
    left.add(window.row.value_or(0), out + before, before);
    right.add(window.row.value_or(0), out + before, window.whole.size() - before);
    out += window.whole.size();
  }
  left.run();
  right.run();
}

/// Where the records start, in order, that are RNA and have a reversed window.
std::vector<u64> reversed_records_of_rna(const Shard& shard, std::span<const Window> windows) {
  if (shard.uracil.empty()) return {};
  std::vector<Range> records;
  for (const Window& window : windows) {
    if (window.reverse && (records.empty() || records.back() != window.record))
      records.push_back(window.record);
  }
  return starts_of_rna(shard, std::move(records));
}

}  // namespace

void read_windows(const Shard& shard, std::span<const Window> windows, std::span<char> out) {
  if (!shard.has_copy() && is_cheaper_from_rows(shard.csa, windows)) {
    read_from_rows(shard.csa, windows, out.data());
  } else {
    std::vector<Range> stretches;
    stretches.reserve(windows.size());
    for (const Window& window : windows) stretches.push_back(window.whole);
    shard.read(stretches, out);
  }
  const std::vector<u64> rna = reversed_records_of_rna(shard, windows);
  for (const Window& window : windows) {
    const std::span<char> bytes = out.first(window.whole.size());
    shard.unfold(window.whole.begin, bytes);
    if (window.reverse) reverse_complement(bytes);
    if (window.reverse && std::ranges::binary_search(rna, window.record.begin)) to_uracil.apply(bytes);
    out = out.subspan(bytes.size());
  }
}

}  // namespace psidx::detail
