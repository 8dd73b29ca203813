#include "index/csa/run_sampling.hpp"

#include <atomic>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <numeric>

#include "base/parallel.hpp"
#include "base/pipeline.hpp"
#include "index/csa/unpacked_psi.hpp"

namespace psidx::detail {
namespace {

/// Calls `work(range)` in parallel, for ranges of the numbers below `count` that are enough for a batch.
template <class Work>
void for_each_batch_below(u64 count, Work work) {
  constexpr u64 size = 4096;
  for_each_task(ceil_div(count, size), 0,
                [&](u64 task) { work(Range{task * size, std::min((task + 1) * size, count)}); });
}

template <class T>
void sort_by_member(const Buffer<T>& items, u64 T::* key) {
  boost::sort::pdqsort_branchless(items.begin(), items.end(), [key](const T& first, const T& second) {
    return first.*key < second.*key;
  });
}

/// Lists the heads among `rows`, which do not include row 0.
void list_heads_of_psi(const StrictRuns& psi, RowRange rows, std::vector<Label>& labels,
                       std::vector<Row>& heads) {
  constexpr u64 labels_in_a_word = sizeof(u64) / sizeof(Label);
  labels.resize(rows.size() + 1);
  psi.read_labels(rows.begin - 1, labels);
  heads.clear();
  for (u64 i = 0; i < rows.size();) {
    if (labels[i] != terminator) {
      while (i + labels_in_a_word < rows.size() && load<u64>(&labels[i]) == load<u64>(&labels[i + 1]))
        i += labels_in_a_word;
    }
    if (labels[i + 1] != labels[i] || labels[i] == terminator) heads.push_back(rows.begin + i);
    ++i;
  }
}

Marks mark_heads_of_psi(const StrictRuns& psi) {
  struct Chunk {
    RowRange rows;
    std::vector<Label> labels;
    std::vector<Row> heads;
  };
  constexpr u64 rows_at_once = u64{1} << 15;
  Marks::Builder marks(psi.size());
  marks.push_back(0);
  Row next = 1;
  run_in_order<Chunk>(
      0,
      [&](Chunk& chunk) {
        chunk.rows = {next, std::min(next + rows_at_once, psi.size())};
        next = chunk.rows.end;
        return !chunk.rows.empty();
      },
      [&](Chunk& chunk) { list_heads_of_psi(psi, chunk.rows, chunk.labels, chunk.heads); },
      [&](const Chunk& chunk) {
        for (const Row row : chunk.heads) marks.push_back(row);
      });
  return std::move(marks).finish();
}

/// For each head, whether the strict run of φ that starts at its position is short, and whether the one that
/// ends there is. The last run of a string counts as long.
struct ShortRunsOfPhi {
  Buffer<bool> starts;
  Buffer<bool> ends;
};

/// Walks left from the heads of these ranks. Returns the lengths of the short runs that it finds, summed.
u64 find_short_runs_of_phi(const StrictRuns& psi, const Marks& heads, Range ranks, u64 shortest_run,
                           const ShortRunsOfPhi& found) {
  std::vector<u64> origins(ranks.size());
  std::iota(origins.begin(), origins.end(), ranks.begin);
  std::vector<Row> rows = origins;
  heads.select(rows);
  std::vector<Symbol> passed(rows.size());
  const bool is_dense = heads.is_dense();
  u64 total = 0;
  for (u64 steps = 1; steps < shortest_run && !rows.empty(); ++steps) {
    psi.invert(rows, std::span(passed).first(rows.size()));
    u64 kept = 0;
    with_kernel([&](auto /*isa*/) PSIDX_INLINE {
      in_bursts(
          rows.size(), [&](u64 i) PSIDX_INLINE { return heads.probe(rows[i]); },
          [&](u64 i, const Marks::Probe& probe) PSIDX_INLINE {
            if (passed[i] == terminator) return;
            if (const auto rank = heads.find(probe, rows[i], is_dense)) {
              found.starts[*rank] = found.ends[origins[i]] = true;
              total += steps;
            } else {
              rows[kept] = rows[i];
              origins[kept++] = origins[i];
            }
          });
    });
    rows.resize(kept);
  }
  return total;
}

/// The multiples of `extra_spacing` that φ does not lead to, divided by it, but for those of `spacing`.
SparseSet find_extra_samples(std::span<const Phi::Head> heads, u64 size, u64 spacing, u64 extra_spacing) {
  Buffer<Range> landings;
  for (u64 i = 0; i < heads.size(); ++i) {
    const u64 length = (i + 1 < heads.size() ? heads[i + 1].position : size) - heads[i].position;
    if (heads[i].above != Phi::unknown) landings.push_back({heads[i].above, heads[i].above + length});
  }
  landings.push_back({size, size});
  sort_by_member(landings, &Range::begin);
  Buffer<u64> extras;
  u64 next = 0;
  for (const Range landing : landings) {
    for (; next * extra_spacing < landing.begin; ++next) {
      if (next * extra_spacing % spacing != 0) extras.push_back(next);
    }
    next = std::max(next, ceil_div(landing.end, extra_spacing));
  }
  return {ceil_div(size, extra_spacing), extras};
}

Samples take_sparse_samples(const Csa& csa, u64 spacing, SparseMarks marks, Profile profile) {
  struct Marked {
    Row row;
    u64 number;
  };
  const u64 regular_count = ceil_div(csa.size(), spacing);
  const Buffer<Marked> marked(regular_count + marks.extras.size());
  for_each_batch_below(marked.size(), [&](Range numbers) {
    std::vector<u64> places;
    places.reserve(numbers.size());
    for (u64 number = numbers.begin; number < numbers.end; ++number) {
      places.push_back(number < regular_count ? number * spacing
                                              : marks.extras[number - regular_count] * marks.extra_spacing);
    }
    csa.rows_at(places);
    for (u64 i = 0; i < places.size(); ++i) marked[numbers.begin + i] = {places[i], numbers.begin + i};
  });
  sort_by_member(marked, &Marked::row);
  SparseSet::Builder rows(csa.size(), marked.size());
  PackedInts::Builder numbers(bits_for(marked.size() - 1));
  for (const Marked& each : marked) {
    rows.push_back(each.row);
    numbers.push_back(each.number);
  }
  marks.rows = std::move(rows).finish();
  return {spacing, std::move(marks), std::move(numbers).finish(), profile};
}

}  // namespace

ThinnedHeads::ThinnedHeads(const StrictRuns& psi, u64 shortest_run) : shortest_run_(shortest_run) {
  const Marks heads = mark_heads_of_psi(psi);
  const ShortRunsOfPhi is_short{Buffer<bool>(heads.size()), Buffer<bool>(heads.size())};
  std::atomic<u64> total = 0;
  for_each_batch_below(heads.size(), [&](Range ranks) {
    total += find_short_runs_of_phi(psi, heads, ranks, shortest_run, is_short);
  });
  unknown_count_ = total;
  heads.for_each({0, psi.size()}, [&](Row row, u64 rank) {
    if (!is_short.starts[rank] || !is_short.ends[rank])
      heads_.push_back({row & low_mask(63), row > 0 && !is_short.starts[rank]});
  });
}

Buffer<Phi::Head> ThinnedHeads::locate(const Csa& csa, bool is_unpacked) const {
  Buffer<Phi::Head> located(size());
  for_each_batch_below(size(), [&](Range batch) {
    std::vector<RowRange> rows;
    rows.reserve(batch.size());
    u64 count = 0;
    for (u64 i = batch.begin; i < batch.end; ++i) {
      const Row row = heads_[i].row;
      const Row first = heads_[i].starts_long_run ? row - 1 : row;
      count += row + 1 - first;
      // Two rows walk as one in the compressed Ψ⁻¹, but two walks in a table are quicker.
      if (is_unpacked && first < row) rows.push_back({first, row});
      rows.push_back({is_unpacked ? row : first, row + 1});
    }
    std::vector<u64> positions(count);
    csa.locate(rows, positions);
    const u64* next = positions.data();
    for (u64 i = batch.begin; i < batch.end; ++i) {
      located[i].above = heads_[i].starts_long_run ? *next++ : Phi::unknown;
      located[i].position = *next++;
    }
  });
  sort_by_member(located, &Phi::Head::position);
  return located;
}

void ThinnedHeads::resample(Csa& csa, u64 spacing, Profile profile, u64 spare_memory) const {
  // A walk takes half of the old spacing. In a table there are two for most heads, which halves their gain.
  const u64 walks = size() / 2 + unknown_count_ / shortest_run_;
  const auto table = unpack_for(csa.psi(), walks * csa.samples().effective_spacing() / 2, spare_memory);
  csa.unpacked().set(table);
  Buffer<Phi::Head> located = locate(csa, table != nullptr);
  Phi phi(csa.size(), located);
  SparseMarks marks{{}, shortest_run_, find_extra_samples(located, csa.size(), spacing, shortest_run_)};
  located = {};
  csa.replace_samples(take_sparse_samples(csa, spacing, std::move(marks), profile), std::move(phi));
}

}  // namespace psidx::detail
