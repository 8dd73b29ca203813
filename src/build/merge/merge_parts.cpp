#include "build/merge/merge_parts.hpp"

#include "base/parallel.hpp"
#include "build/merge/interleave.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// May take the host's Ψ away.
PartPsi merge_psi(Part& host, const Part& guest, const RowSet& guest_rows, const WholeText& whole) {
  std::vector<u64> counts(whole.alphabet.size());
  for (Symbol symbol = 0; symbol < counts.size(); ++symbol) {
    counts[symbol] = host.psi.run(symbol).size() + guest.psi.run(symbol).size();
  }
  --counts[terminator];
  ++counts[guest.last_symbol];
  PlainPsi* const plain = host.psi.plain();
  if (plain == nullptr || guest.psi.plain() == nullptr) {
    const auto of_host = [&](u64 first, std::span<Label> out) {
      host.psi.read_labels(first, out);
      if (guest.last_symbol != terminator && host.first_row - first < out.size())
        out[host.first_row - first] = static_cast<Label>(guest.last_symbol);
    };
    const auto of_guest = [&](u64 first, std::span<Label> out) { guest.psi.read_labels(first, out); };
    return PartPsi(whole.encode({counts, [&](u64 first, std::span<Label> out) {
                                   guest_rows.read_interleaved(first, of_host, of_guest, out);
                                 }}));
  }
  if (guest.last_symbol != terminator)
    plain->set_label(host.first_row, static_cast<Label>(guest.last_symbol));
  plain->absorb(*guest.psi.plain(), guest_rows, counts);
  return std::move(host.psi);
}

/// The values of some rows of a union, each with its row there.
struct MovedValues {
  using Entry = std::pair<Row, u64>;

  /// Takes those of the guest's rows, or of the host's.
  void take(const RowValues& values, const RowSet& guest_rows, bool is_guest, Range merged_rows) {
    Range rows{guest_rows.rank(merged_rows.begin), guest_rows.rank(merged_rows.end)};
    if (!is_guest) rows = {merged_rows.begin - rows.begin, merged_rows.end - rows.end};
    entries.clear();
    with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
      RowSet::Cursor cursor(guest_rows, is_guest, merged_rows.begin);
      values.for_each(rows, [&](Row row, u64 value)
                                PSIDX_INLINE { entries.emplace_back(cursor.select<Isa>(row), value); });
    });
  }

  std::vector<Entry> entries;
};

Part unite(Part host, const Part& guest, const RowSet& guest_rows, const WholeText& whole) {
  assert(host.is_sampled_at(guest.spacing) && guest.is_sampled_at(host.spacing));
  if (guest_rows.rank(guest_rows.size()) != guest.text.size()) refuse_inconsistent_index();

  Part merged;
  merged.text = {std::min(host.text.begin, guest.text.begin), std::max(host.text.end, guest.text.end)};
  merged.spacing = host.spacing;
  for_each_task(3, 0, [&](u64 task) {
    if (task == 0)
      merged.samples = merge_values(host.samples, guest.samples, guest_rows, whole.size() / host.spacing);
    if (task == 1) merged.starts = merge_values(host.starts, guest.starts, guest_rows, whole.ends.size());
    if (task == 2) merged.psi = merge_psi(host, guest, guest_rows, whole);
  });
  if (guest.text.begin < host.text.begin) {
    merged.first_row = with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
      return RowSet::Cursor(guest_rows, true, 0).select<Isa>(guest.first_row);
    });
  }
  return merged;
}

}  // namespace

RowValues merge_values(const RowValues& host, const RowValues& guest, const RowSet& guest_rows,
                       u64 largest_value) {
  struct Chunk {
    Range rows;
    MovedValues of_host;
    MovedValues of_guest;
  };
  constexpr u64 values_at_once = 4096;
  const u64 spacing = guest_rows.size() / (host.rows.size() + guest.rows.size() + 1) + 1;
  const u64 rows_at_once = std::min(values_at_once * spacing, u64{1} << 20);
  RowValues::Builder merged(guest_rows.size(), largest_value);
  Row next = 0;
  const auto prepare = [&](Chunk& chunk) {
    chunk.rows = {next, std::min(next + rows_at_once, guest_rows.size())};
    next = chunk.rows.end;
    return !chunk.rows.empty();
  };
  const auto move = [&](Chunk& chunk) {
    chunk.of_host.take(host, guest_rows, false, chunk.rows);
    chunk.of_guest.take(guest, guest_rows, true, chunk.rows);
    chunk.of_guest.entries.emplace_back(chunk.rows.end, 0);
  };
  run_in_order<Chunk>(0, prepare, move, [&](const Chunk& chunk) {
    auto waiting = chunk.of_guest.entries.begin();
    const auto take_guests_before = [&](Row row) {
      for (; waiting->first < row; ++waiting) merged.push_back(waiting->first, waiting->second);
    };
    for (const auto& [row, value] : chunk.of_host.entries) {
      take_guests_before(row);
      merged.push_back(row, value);
    }
    take_guests_before(chunk.rows.end);
  });
  return std::move(merged).finish();
}

Part prepend_block(const Part& block, Part host, const TextSpool& text, const WholeText& whole) {
  const RowSet guest_rows = interleave_text(text, block.text, host, whole);
  return unite(std::move(host), block, guest_rows, whole);
}

Part append_part(Part host, const Part& guest, const WholeText& whole) {
  const RowSet guest_rows = interleave_part(host, guest, whole);
  return unite(std::move(host), guest, guest_rows, whole);
}

void refuse_inconsistent_index() {
  throw FormatError("an index to be merged contradicts itself, though its checksums hold; build it again");
}

}  // namespace psidx::detail
