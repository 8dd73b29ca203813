#include "build/merge/merge_parts.hpp"

#include "base/parallel.hpp"
#include "build/merge/interleave.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// May take the target's Ψ away.
PartialPsi merge_psi(PartialCsa& target, const PartialCsa& inserted, const RowSet& inserted_rows,
                     const WholeText& whole) {
  std::vector<u64> counts(whole.alphabet.size());
  for (Symbol symbol = 0; symbol < counts.size(); ++symbol) {
    counts[symbol] = target.psi.run(symbol).size() + inserted.psi.run(symbol).size();
  }
  --counts[terminator];
  ++counts[inserted.last_symbol];
  PlainBwt* const plain = target.psi.plain();
  if (plain == nullptr || inserted.psi.plain() == nullptr) {
    const auto of_target = [&](u64 first, std::span<Label> out) {
      target.psi.read_labels(first, out);
      if (inserted.last_symbol != terminator && target.first_row - first < out.size())
        out[target.first_row - first] = static_cast<Label>(inserted.last_symbol);
    };
    const auto of_inserted = [&](u64 first, std::span<Label> out) { inserted.psi.read_labels(first, out); };
    return PartialPsi(whole.encode({counts, [&](u64 first, std::span<Label> out) {
                                      inserted_rows.read_interleaved(first, of_target, of_inserted, out);
                                    }}));
  }
  if (inserted.last_symbol != terminator)
    plain->set_label(target.first_row, static_cast<Label>(inserted.last_symbol));
  plain->insert(*inserted.psi.plain(), inserted_rows, counts);
  return std::move(target.psi);
}

using RowsAndValues = std::vector<std::pair<Row, u64>>;

/// Lists the inserted part's values in some rows of the union, or the target's, each with its row there.
void list_in_union(const RowValues& values, const RowSet& inserted_rows, bool is_inserted, Range merged_rows,
                   RowsAndValues& out) {
  Range rows{inserted_rows.rank(merged_rows.begin), inserted_rows.rank(merged_rows.end)};
  if (!is_inserted) rows = {merged_rows.begin - rows.begin, merged_rows.end - rows.end};
  out.clear();
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    RowSet::Cursor cursor(inserted_rows, is_inserted, merged_rows.begin);
    values.for_each(
        rows, [&](Row row, u64 value) PSIDX_INLINE { out.emplace_back(cursor.select<Isa>(row), value); });
  });
}

PartialCsa unite(PartialCsa target, const PartialCsa& inserted, const RowSet& inserted_rows,
                 const WholeText& whole) {
  assert(target.is_sampled_at(inserted.spacing) && inserted.is_sampled_at(target.spacing));
  if (inserted_rows.rank(inserted_rows.size()) != inserted.text.size()) refuse_inconsistent_index();

  PartialCsa merged;
  merged.text = {std::min(target.text.begin, inserted.text.begin),
                 std::max(target.text.end, inserted.text.end)};
  merged.spacing = target.spacing;
  for_each_task(3, 0, [&](u64 task) {
    if (task == 0)
      merged.samples =
          merge_values(target.samples, inserted.samples, inserted_rows, whole.size() / target.spacing);
    if (task == 1)
      merged.starts = merge_values(target.starts, inserted.starts, inserted_rows, whole.ends.size());
    if (task == 2) merged.psi = merge_psi(target, inserted, inserted_rows, whole);
  });
  if (inserted.text.begin < target.text.begin) {
    merged.first_row = with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
      return RowSet::Cursor(inserted_rows, true, 0).select<Isa>(inserted.first_row);
    });
  }
  return merged;
}

}  // namespace

RowValues merge_values(const RowValues& target, const RowValues& inserted, const RowSet& inserted_rows,
                       u64 largest_value) {
  struct Chunk {
    Range rows;
    RowsAndValues of_target;
    RowsAndValues of_inserted;
  };
  constexpr u64 values_at_once = 4096;
  const u64 spacing = inserted_rows.size() / (target.rows.size() + inserted.rows.size() + 1) + 1;
  const u64 rows_at_once = std::min(values_at_once * spacing, u64{1} << 20);
  RowValues::Builder merged(inserted_rows.size(), largest_value);
  Range rest{0, inserted_rows.size()};
  const auto prepare = [&](Chunk& chunk) { return !(chunk.rows = take_front(rest, rows_at_once)).empty(); };
  const auto move = [&](Chunk& chunk) {
    list_in_union(target, inserted_rows, false, chunk.rows, chunk.of_target);
    list_in_union(inserted, inserted_rows, true, chunk.rows, chunk.of_inserted);
    chunk.of_inserted.emplace_back(chunk.rows.end, 0);
  };
  run_in_order<Chunk>(0, prepare, move, [&](const Chunk& chunk) {
    auto waiting = chunk.of_inserted.begin();
    const auto take_inserted_before = [&](Row row) {
      for (; waiting->first < row; ++waiting) merged.push_back(waiting->first, waiting->second);
    };
    for (const auto& [row, value] : chunk.of_target) {
      take_inserted_before(row);
      merged.push_back(row, value);
    }
    take_inserted_before(chunk.rows.end);
  });
  return std::move(merged).finish();
}

PartialCsa prepend_block(const PartialCsa& block, PartialCsa target, const TextSpool& text,
                         const WholeText& whole) {
  const RowSet inserted_rows = interleave_text(text, block.text, target, whole);
  return unite(std::move(target), block, inserted_rows, whole);
}

PartialCsa append_part(PartialCsa target, const PartialCsa& inserted, const WholeText& whole) {
  const RowSet inserted_rows = interleave_part(target, inserted, whole);
  return unite(std::move(target), inserted, inserted_rows, whole);
}

void refuse_inconsistent_index() {
  throw FormatError("an index to be merged contradicts itself, though its checksums hold; build it again");
}

}  // namespace psidx::detail
