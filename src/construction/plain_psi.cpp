#include "construction/plain_psi.hpp"

#include <numeric>

#include "base/parallel.hpp"
#include "base/pipeline.hpp"

namespace psidx::detail {
namespace {

constexpr u64 rows_per_total = u64{1} << 16;

/// How far rank may have to scan. Counts lie twice as far apart, so they take at most a byte a row.
constexpr u64 reach_for(u64 run_count) { return run_count <= 32 ? 64 : run_count <= 128 ? 128 : 256; }

/// The labels that make up nearly all of a sequence, if they are few, as in DNA.
std::vector<Label> few_common_labels(std::span<const u64> counts) {
  constexpr u64 few = 8;
  const u64 size = std::reduce(counts.begin(), counts.end());
  std::vector<Label> common;
  for (u64 label = 0; label < counts.size(); ++label) {
    if (counts[label] > size / 2048) common.push_back(static_cast<Label>(label));
  }
  return common.size() <= few ? common : std::vector<Label>();
}

/// Widens or narrows labels, in batches of a fixed size, which compilers turn into vector code.
template <class From, class To>
void convert(const From* from, std::span<To> to) {
  constexpr u64 batch = 16;
  u64 done = 0;
  for (; done + batch <= to.size(); done += batch) {
    const auto given = load<std::array<From, batch>>(from + done);
    std::array<To, batch> converted;
    for (u64 i = 0; i < batch; ++i) converted[i] = static_cast<To>(given[i]);
    std::memcpy(to.data() + done, converted.data(), sizeof converted);
  }
  for (; done < to.size(); ++done) to[done] = static_cast<To>(from[done]);
}

}  // namespace

template <class CellType, u64 Reach>
class PlainPsi::View {
 public:
  using Cell = CellType;
  static constexpr u64 block_size = 2 * Reach;

  explicit View(const PlainPsi& psi)
      : cells_(reinterpret_cast<Cell*>(psi.cells_.data())),
        counts_(psi.counts_.data()),
        totals_(psi.totals_.data()),
        run_count_(psi.run_count()) {}

  [[nodiscard]] Cell* cells() const { return cells_; }

  void fetch_cells(u64 row) const {
    const Range lines = lines_to_scan(row);
#pragma GCC unroll 8
    for (u64 i = 0; i < Reach; i += cells_in_a_line)
      prefetch(cells_ + std::min(lines.begin + i, lines.end - 1));
  }
  void fetch_counts(u64 row, u32 label) const {
    prefetch(count_near(row, label));
    prefetch(total_near(row, label));
  }

  /// The position in the label's run that follows its occurrences before `row`.
  [[nodiscard]] u64 rank(u64 row, u32 label) const {
    const u64 is_late = row / Reach % 2;
    const Cell* const mask = masks.data() + (2 - is_late) * Reach;
    const Range lines = lines_to_scan(row);
    Vector matches{};
    for (u64 line = lines.begin; line < lines.end; line += cells_in_a_line) {
      const Cell* const line_mask = mask + static_cast<std::ptrdiff_t>(line - row);
#pragma GCC unroll 4
      for (u64 i = 0; i < cells_in_a_line; i += lanes)
        matches -= matching(cells_ + line + i, label) & load<Vector>(line_mask + i);
    }
    return *total_near(row, label) + *count_near(row, label) + ((sum_of(matches) ^ (0 - is_late)) + is_late);
  }

  /// Counts the `rows_per_total` or fewer rows from `first` on, which are whole blocks, and are given in
  /// `cells`. Leaves their sums where the totals of the rows that follow belong.
  void count(u64 first, std::span<const Cell> cells, std::span<const Label> common) const {
    // Neighbours count in different tables, so that a run of one label does not wait on one counter.
    std::array<std::array<u16, max_label_count>, 4> tables{};
    for (u64 offset = 0; offset < cells.size(); offset += block_size) {
      add_up(tables, counts_ + (first + offset) / block_size * run_count_);
      const Cell* const block = cells.data() + offset;
      if (count_common(block, common, tables[0])) continue;
#pragma GCC unroll 16
      for (u64 i = 0; i < block_size; ++i) ++tables[i % 4][block[i]];
    }
    // Sixteen bits hold all the counts but those of the last block.
    const u16* const last = counts_ + ((first + cells.size()) / block_size - 1) * run_count_;
    u64* const sums = totals_ + (first / rows_per_total + 1) * run_count_;
    std::copy_n(last, run_count_, sums);
    for (const Cell label : cells.last(block_size)) ++sums[label];
  }

 private:
  using Vector __attribute__((vector_size(16))) = Cell;
  using Tables = std::array<std::array<u16, max_label_count>, 4>;
  static constexpr u64 lanes = sizeof(Vector) / sizeof(Cell);
  static constexpr u64 cells_in_a_line = cache_line / sizeof(Cell);

  /// A window on these selects the cells before a row, or those from it on.
  static constexpr auto masks = [] {
    std::array<Cell, 3 * Reach> all{};
    std::fill_n(all.begin() + Reach, Reach, static_cast<Cell>(-1));
    return all;
  }();

  /// The whole cache lines that hold the cells between a row and the nearest counts.
  static Range lines_to_scan(u64 row) {
    const u64 own = row / cells_in_a_line * cells_in_a_line;
    if constexpr (Reach == cells_in_a_line) return {own, own + cells_in_a_line};
    const u64 counted = (row + Reach) / block_size * block_size;
    return {std::min(own, counted), std::max(own + cells_in_a_line, counted)};
  }
  [[nodiscard]] const u16* count_near(u64 row, u32 label) const {
    return counts_ + (row + Reach) / block_size * run_count_ + label;
  }
  [[nodiscard]] const u64* total_near(u64 row, u32 label) const {
    return totals_ + (row + Reach) / rows_per_total * run_count_ + label;
  }

  /// All ones where a cell holds the label.
  static Vector matching(const Cell* cells, u32 label) {
    return std::bit_cast<Vector>(load<Vector>(cells) == static_cast<Cell>(label));
  }
  static u64 sum_of(Vector small_numbers) {
    using Halves __attribute__((vector_size(16))) = u64;
    const auto halves = Halves(small_numbers);
    const u64 bytes = halves[0] + halves[1];
    return ((bytes + (bytes >> 8)) & 0x00ff00ff00ff00ff) * 0x0001000100010001 >> 48;
  }

  void add_up(const Tables& tables, u16* sums) const {
    using Counts __attribute__((vector_size(16))) = u16;
    std::array<u16, max_label_count> all;
    for (u64 label = 0; label < run_count_; label += sizeof(Counts) / sizeof(u16)) {
      const Counts sum = load<Counts>(&tables[0][label]) + load<Counts>(&tables[1][label]) +
                         load<Counts>(&tables[2][label]) + load<Counts>(&tables[3][label]);
      std::memcpy(&all[label], &sum, sizeof sum);
    }
    std::copy_n(all.data(), run_count_, sums);
  }

  /// Counts a block by comparing vectors, which is much faster, unless it holds a label that is not common.
  static bool count_common(const Cell* block, std::span<const Label> common, std::span<u16> table) {
    std::array<u16, 8> found{};
    u64 all = 0;
    for (u64 k = 0; k < common.size(); ++k) {
      Vector matches{};
#pragma GCC unroll 8
      for (u64 i = 0; i < block_size; i += lanes) matches -= matching(block + i, common[k]);
      found[k] = static_cast<u16>(sum_of(matches));
      all += found[k];
    }
    if (all != block_size) return false;
    for (u64 k = 0; k < common.size(); ++k) table[common[k]] += found[k];
    return true;
  }

  Cell* cells_;
  u16* counts_;
  u64* totals_;
  u64 run_count_;
};

template <class Visit>
void PlainPsi::with_view(Visit visit) const {
  if (run_count() > 256) return visit(View<u16, 256>(*this));
  if (reach_for(run_count()) == 256) return visit(View<u8, 256>(*this));
  reach_for(run_count()) == 128 ? visit(View<u8, 128>(*this)) : visit(View<u8, 64>(*this));
}

/// A chunk is written aside, and put in place once all the later ones are. So `fill` may read the old cells
/// of any row up to the chunk's last.
template <class Fill>
void PlainPsi::rewrite(std::span<const u64> counts, Fill fill) {
  run_starts_.assign(counts.size() + 1, 0);
  std::inclusive_scan(counts.begin(), counts.end(), run_starts_.begin() + 1);
  // Rank may scan up to the counts after the last row, so a block more is filled with label 0, and counted.
  const u64 block_size = 2 * reach_for(run_count());
  const u64 padded_size = (size() / block_size + 2) * block_size;
  const u64 total_count = ceil_div(padded_size, rows_per_total);
  cells_.grow(padded_size * (run_count() > 256 ? 2 : 1));
  counts_.grow(padded_size / block_size * run_count());
  totals_.grow((total_count + 1) * run_count());

  const std::vector<Label> common = few_common_labels(counts);
  with_view([&]<class AnyView>(const AnyView view) {
    struct Chunk {
      u64 first = 0;
      std::vector<typename AnyView::Cell> cells;
    };
    constexpr u64 chunk_size = 2 * rows_per_total;
    u64 left = ceil_div(padded_size, chunk_size);
    const auto prepare = [&](Chunk& chunk) {
      if (left == 0) return false;
      chunk.first = --left * chunk_size;
      return true;
    };
    const auto write = [&](Chunk& chunk) {
      chunk.cells.resize(std::min(chunk_size, padded_size - chunk.first));
      const std::span cells(chunk.cells);
      const u64 used = std::min<u64>(cells.size(), size() - std::min(size(), chunk.first));
      if (used > 0) fill(view, chunk.first, cells.first(used));
      std::ranges::fill(cells.subspan(used), 0);
      for (u64 at = 0; at < cells.size(); at += rows_per_total)
        view.count(chunk.first + at, cells.subspan(at, std::min<u64>(rows_per_total, cells.size() - at)),
                   common);
    };
    run_in_order<Chunk>(0, prepare, write, [&](const Chunk& chunk) {
      std::ranges::copy(chunk.cells, view.cells() + chunk.first);
    });
  });
  std::copy_n(run_starts_.begin(), run_count(), totals_.begin());
  for (u64 i = run_count(), step = run_count(); i < totals_.size(); ++i) totals_[i] += totals_[i - step];
}

PlainPsi::PlainPsi(const LabelSource& source) {
  rewrite(source.counts, [&](const auto& /*view*/, u64 first, auto cells) {
    std::vector<Label> labels(cells.size());
    source.read(first, labels);
    convert(labels.data(), cells);
  });
}

double PlainPsi::bytes_per_row(u64 run_count) {
  const auto labels = static_cast<double>(run_count);
  return (run_count > 256 ? 2 : 1) + labels / static_cast<double>(reach_for(run_count)) +
         labels * sizeof(u64) / rows_per_total;
}

void PlainPsi::invert(std::span<u64> values, std::span<u32> runs) const {
  with_view([=, last = size() - 1](const auto view) {
    pipeline<12>(
        values.size(), [&](u64 i) { view.fetch_cells(values[i] = std::min(values[i], last)); },
        [&](u64 i) {
          const u32 label = view.cells()[values[i]];
          view.fetch_counts(values[i], label);
          return label;
        },
        [&](u64 i, u32 label) {
          runs[i] = label;
          values[i] = view.rank(values[i], label);
        });
  });
}

void PlainPsi::narrow(std::span<Range> ranges, std::span<const u32> runs) const {
  with_view([=, end = size()](const auto view) {
    const auto fetch = [&](u64 row, u32 label) {
      view.fetch_cells(row);
      view.fetch_counts(row, label);
    };
    pipeline<16>(
        ranges.size(),
        [&](u64 i) {
          const Range range = ranges[i] = {std::min(ranges[i].begin, end), std::min(ranges[i].end, end)};
          fetch(range.begin, runs[i]);
          if (!range.empty()) fetch(range.end, runs[i]);
        },
        [&](u64 i) {
          const Range range = ranges[i];
          const u64 begin = view.rank(range.begin, runs[i]);
          ranges[i] = {begin, range.empty() ? begin : view.rank(range.end, runs[i])};
        });
  });
}

void PlainPsi::read_labels(u64 first, std::span<Label> out) const {
  with_view([&](const auto view) { convert(view.cells() + first, out); });
}

void PlainPsi::set_label(u64 row, Label label) {
  with_view([&]<class AnyView>(const AnyView view) {
    view.cells()[row] = static_cast<typename AnyView::Cell>(label);
  });
}

void PlainPsi::absorb(const PlainPsi& guest, const RowSet& guest_rows, std::span<const u64> counts) {
  rewrite(counts, [&]<class AnyView>(const AnyView& view, u64 first, auto cells) {
    const u64 guests_before = guest_rows.rank(first);
    guest_rows.interleave(first, view.cells() + first - guests_before, AnyView(guest).cells() + guests_before,
                          cells);
  });
}

}  // namespace psidx::detail
