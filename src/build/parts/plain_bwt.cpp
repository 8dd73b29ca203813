#include "build/parts/plain_bwt.hpp"

#include <numeric>

#include "base/parallel.hpp"
#include "base/pipeline.hpp"

namespace psidx::detail {
namespace {

constexpr u64 rows_per_total = u64{1} << 16;

/// How far rank may have to scan. Counts lie twice as far apart, so they take at most a byte a row.
constexpr u64 reach_for(u64 run_count) { return run_count <= 32 ? 64 : run_count <= 128 ? 128 : 256; }

/// A block's counts, in whole cache lines.
constexpr u64 count_bytes_for(u64 run_count) {
  return ceil_div(run_count * sizeof(u16), cache_line) * cache_line;
}
constexpr u64 block_bytes_for(u64 run_count) {
  return count_bytes_for(run_count) + 2 * reach_for(run_count) * (run_count > 256 ? 2 : 1);
}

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

}  // namespace

template <class CellType, u64 Reach>
class PlainBwt::View {
 public:
  using Cell = CellType;
  static constexpr u64 block_size = 2 * Reach;

  explicit View(const PlainBwt& psi)
      : blocks_(psi.blocks_.data()),
        totals_(psi.totals_.data()),
        run_count_(psi.run_count()),
        count_bytes_(count_bytes_for(run_count_)),
        block_bytes_(block_bytes_for(run_count_)) {}

  [[nodiscard]] PSIDX_INLINE Cell& cell(u64 row) const {
    return reinterpret_cast<Cell*>(block_of(row) + count_bytes_)[row % block_size];
  }

  template <class T>
  void read(u64 first, std::span<T> out) const {
    while (!out.empty()) {
      const u64 size = std::min<u64>(out.size(), block_size - first % block_size);
      copy_labels(&cell(first), out.first(size));
      first += size;
      out = out.subspan(size);
    }
  }

  PSIDX_INLINE void fetch_cells(u64 row) const {
#pragma GCC unroll 8
    for (u64 line = 0; line < Reach; line += cells_in_a_line) prefetch(line_to_scan(row, line));
  }
  PSIDX_INLINE void fetch_counts(u64 row, u32 label) const {
    prefetch(count_near(row, label));
    prefetch(total_before(row, label));
  }

  /// The position in the label's run that follows its occurrences before `row`.
  template <class Isa>
  [[nodiscard]] PSIDX_INLINE u64 rank(u64 row, u32 label) const {
    using Wide __attribute__((vector_size(Isa::widest_vector))) = Cell;
    const u64 is_early = ~row / Reach % 2;
    const Cell* const mask = masks.data() + (2 - is_early) * Reach - row % Reach;
    Wide wide_matches{};
#pragma GCC unroll 8
    for (u64 line = 0; line < Reach; line += cells_in_a_line) {
      const Cell* const cells = line_to_scan(row, line);
#pragma GCC unroll 4
      for (u64 i = 0; i < cells_in_a_line; i += sizeof(Wide) / sizeof(Cell)) {
        // No function may return these, since only the kernel is compiled for their width.
        Wide these;
        Wide wanted;
        std::memcpy(&these, cells + i, sizeof these);
        std::memcpy(&wanted, mask + line + i, sizeof wanted);
        wide_matches -= Wide(these == static_cast<Cell>(label)) & wanted;
      }
    }
    Vector matches{};
    for (u64 i = 0; i < sizeof(Wide); i += sizeof(Vector))
      matches += load<Vector>(reinterpret_cast<const u8*>(&wide_matches) + i);
    return *total_before(row, label) + *count_near(row, label) +
           ((sum_of(matches) ^ (0 - is_early)) + is_early);
  }

  /// Makes the blocks of the `rows_per_total` or fewer rows from `first` on, which are given in `cells`.
  /// Leaves their sums where the totals of the rows that follow belong.
  void make_blocks(u64 first, std::span<const Cell> cells, std::span<const Label> common, u8* block) const {
    // Neighbours count in different tables, so that a run of one label does not wait on one counter.
    Tables tables{};
    const auto count = [&](const Cell* half) {
      if (count_common(half, common, tables[0])) return;
#pragma GCC unroll 16
      for (u64 i = 0; i < Reach; ++i) ++tables[i % 4][half[i]];
    };
    for (u64 offset = 0; offset < cells.size(); offset += block_size, block += block_bytes_) {
      count(&cells[offset]);
      add_up(tables, block);
      count(&cells[offset + Reach]);
      std::memcpy(block + count_bytes_, &cells[offset], block_size * sizeof(Cell));
    }
    // Sixteen bits hold all the counts but those of the last half of a block.
    u64* const sums = totals_ + (first / rows_per_total + 1) * run_count_;
    std::copy_n(reinterpret_cast<const u16*>(block - block_bytes_), run_count_, sums);
    for (const Cell label : cells.last(Reach)) ++sums[label];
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

  /// The cache line at an offset within the row's reach. One that does not lie between the row and its counts
  /// is masked out, so the row's own stands in for it, which costs neither a miss nor a branch.
  [[nodiscard]] PSIDX_INLINE const Cell* line_to_scan(u64 row, u64 offset) const {
    const u64 own = row % Reach / cells_in_a_line * cells_in_a_line;
    const u64 line = Reach == cells_in_a_line
                         ? 0
                         : choose(row / Reach % 2 == 0, std::max(own, offset), std::min(own, offset));
    return &cell(row) - row % Reach + line;
  }
  [[nodiscard]] PSIDX_INLINE u8* block_of(u64 row) const { return blocks_ + row / block_size * block_bytes_; }
  [[nodiscard]] PSIDX_INLINE const u16* count_near(u64 row, u32 label) const {
    return reinterpret_cast<const u16*>(block_of(row)) + label;
  }
  [[nodiscard]] PSIDX_INLINE const u64* total_before(u64 row, u32 label) const {
    return totals_ + row / rows_per_total * run_count_ + label;
  }

  /// All ones where a cell holds the label.
  static Vector matching(const Cell* cells, u32 label) {
    return std::bit_cast<Vector>(load<Vector>(cells) == static_cast<Cell>(label));
  }
  static u64 sum_of(Vector small_numbers) {
    using EvenAndOddSuffixes __attribute__((vector_size(16))) = u64;
    const auto halves = EvenAndOddSuffixes(small_numbers);
    const u64 bytes = halves[0] + halves[1];
    return ((bytes + (bytes >> 8)) & 0x00ff00ff00ff00ff) * 0x0001000100010001 >> 48;
  }

  void add_up(const Tables& tables, u8* sums) const {
    using Counts __attribute__((vector_size(16))) = u16;
    for (u64 label = 0; label < run_count_; label += sizeof(Counts) / sizeof(u16)) {
      const Counts sum = load<Counts>(&tables[0][label]) + load<Counts>(&tables[1][label]) +
                         load<Counts>(&tables[2][label]) + load<Counts>(&tables[3][label]);
      std::memcpy(sums + label * sizeof(u16), &sum, sizeof sum);
    }
  }

  /// Counts half a block by comparing vectors, which is much faster, unless it holds a label that is not
  /// common.
  static bool count_common(const Cell* half, std::span<const Label> common, std::span<u16> table) {
    std::array<u16, 8> found{};
    u64 all = 0;
    for (u64 k = 0; k < common.size(); ++k) {
      Vector matches{};
#pragma GCC unroll 8
      for (u64 i = 0; i < Reach; i += lanes) matches -= matching(half + i, common[k]);
      found[k] = static_cast<u16>(sum_of(matches));
      all += found[k];
    }
    if (all != Reach) return false;
    for (u64 k = 0; k < common.size(); ++k) table[common[k]] += found[k];
    return true;
  }

  u8* blocks_;
  u64* totals_;
  u64 run_count_;
  u64 count_bytes_;
  u64 block_bytes_;
};

template <class Visit>
void PlainBwt::with_view(Visit visit) const {
  if (run_count() > 256) return visit(View<u16, 256>(*this));
  if (reach_for(run_count()) == 256) return visit(View<u8, 256>(*this));
  reach_for(run_count()) == 128 ? visit(View<u8, 128>(*this)) : visit(View<u8, 64>(*this));
}

/// A chunk is written aside, and put in place once all the later ones are. So `fill` may read the old cells
/// of any row up to the chunk's last.
template <class Fill>
void PlainBwt::rewrite(std::span<const u64> counts, Fill fill) {
  run_starts_.assign(counts.size() + 1, 0);
  std::inclusive_scan(counts.begin(), counts.end(), run_starts_.begin() + 1);
  // The row past the last has a rank too. Its block is filled up with label 0, and counted.
  const u64 block_size = 2 * reach_for(run_count());
  const u64 padded_size = (size() / block_size + 1) * block_size;
  const u64 total_count = ceil_div(padded_size, rows_per_total);
  const auto bytes_of = [&](u64 rows) { return rows / block_size * block_bytes_for(run_count()); };
  blocks_.grow(bytes_of(padded_size));
  totals_.grow((total_count + 1) * run_count());

  const std::vector<Label> common = few_common_labels(counts);
  with_view([&]<class AnyView>(const AnyView view) {
    struct Chunk {
      u64 first = 0;
      std::vector<typename AnyView::Cell> cells;
      std::vector<u8> blocks;
    };
    u64 left = total_count;
    const auto prepare = [&](Chunk& chunk) {
      if (left == 0) return false;
      chunk.first = --left * rows_per_total;
      return true;
    };
    const auto write = [&](Chunk& chunk) {
      chunk.cells.resize(std::min(rows_per_total, padded_size - chunk.first));
      const std::span cells(chunk.cells);
      const u64 used = std::min<u64>(cells.size(), size() - std::min(size(), chunk.first));
      if (used > 0) fill(view, chunk.first, cells.first(used));
      std::ranges::fill(cells.subspan(used), 0);
      chunk.blocks.resize(bytes_of(cells.size()));
      view.make_blocks(chunk.first, cells, common, chunk.blocks.data());
    };
    run_in_order<Chunk>(0, prepare, write, [&](const Chunk& chunk) {
      std::memcpy(&blocks_[bytes_of(chunk.first)], chunk.blocks.data(), chunk.blocks.size());
    });
  });
  std::copy_n(run_starts_.begin(), run_count(), totals_.begin());
  for (u64 i = run_count(), step = run_count(); i < totals_.size(); ++i) totals_[i] += totals_[i - step];
}

PlainBwt::PlainBwt(const LabelSource& source) {
  rewrite(source.counts, [&](const auto& /*view*/, u64 first, auto cells) {
    std::vector<Label> labels(cells.size());
    source.read(first, labels);
    copy_labels(labels.data(), cells);
  });
}

double PlainBwt::bytes_per_row(u64 run_count) {
  return static_cast<double>(block_bytes_for(run_count)) / static_cast<double>(2 * reach_for(run_count)) +
         static_cast<double>(run_count * sizeof(u64)) / rows_per_total;
}

void PlainBwt::invert(std::span<u64> values, std::span<u32> runs) const {
  with_view([=, last = size() - 1](const auto view) {
    with_kernel([=]<class Isa>(Isa) PSIDX_INLINE {
      pipeline<16, 8>(
          values.size(), [&](u64 i) PSIDX_INLINE { view.fetch_cells(values[i] = std::min(values[i], last)); },
          [&](u64 i) PSIDX_INLINE { view.fetch_counts(values[i], runs[i] = view.cell(values[i])); },
          [&](u64 i) PSIDX_INLINE { values[i] = view.template rank<Isa>(values[i], runs[i]); });
    });
  });
}

void PlainBwt::narrow(std::span<Range> ranges, std::span<const u32> runs) const {
  with_view([=, end = size()](const auto view) {
    with_kernel([=]<class Isa>(Isa) PSIDX_INLINE {
      const auto fetch = [&](u64& row, u32 label) PSIDX_INLINE {
        view.fetch_cells(row = std::min(row, end));
        view.fetch_counts(row, label);
      };
      pipeline<16, 8>(
          ranges.size(),
          [&](u64 i) PSIDX_INLINE {
            const bool is_empty = ranges[i].empty();
            fetch(ranges[i].begin, runs[i]);
            if (!is_empty) [[unlikely]]
              fetch(ranges[i].end, runs[i]);
            return is_empty;
          },
          [&](u64 i, bool is_empty) PSIDX_INLINE {
            const u64 begin = view.template rank<Isa>(ranges[i].begin, runs[i]);
            ranges[i] = {begin, is_empty ? begin : view.template rank<Isa>(ranges[i].end, runs[i])};
          });
    });
  });
}

void PlainBwt::read_labels(u64 first, std::span<Label> out) const {
  with_view([&](const auto view) { view.read(first, out); });
}

void PlainBwt::set_label(u64 row, Label label) {
  with_view([&]<class AnyView>(const AnyView view) {
    view.cell(row) = static_cast<typename AnyView::Cell>(label);
  });
}

void PlainBwt::insert(const PlainBwt& inserted, const RowSet& inserted_rows, std::span<const u64> counts) {
  rewrite(counts, [&]<class AnyView>(const AnyView& view, u64 first, auto cells) {
    inserted_rows.read_interleaved(
        first, [&](u64 row, auto out) { view.read(row, out); },
        [&](u64 row, auto out) { AnyView(inserted).read(row, out); }, cells);
  });
}

}  // namespace psidx::detail
