#include "construction/merge_parts.hpp"

#include "base/parallel.hpp"
#include "construction/interleave.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// Labels move in pieces of this many, whatever the number wanted, so that short gaps take no branch.
constexpr u64 labels_per_move = 16;

/// Room for the labels of `rows`, and for a move past them.
std::vector<Label> labels_of(const StrictRuns& psi, Range rows) {
  std::vector<Label> labels(rows.size() + labels_per_move);
  if (!rows.empty()) psi.read_labels(rows.begin, {labels.data(), rows.size()});
  return labels;
}

void read_merged_labels(const Part& host, const Part& guest, const RowSet& guest_rows, u64 first,
                        std::span<Label> out) {
  const u64 end = first + out.size();
  const Range of_guest{guest_rows.rank(first), guest_rows.rank(end)};
  const Range of_host{first - of_guest.begin, end - of_guest.end};
  const std::vector<Label> guest_labels = labels_of(guest.psi, of_guest);
  std::vector<Label> host_labels = labels_of(host.psi, of_host);
  if (const u64 offset = host.first_row - of_host.begin;
      guest.last_symbol != terminator && offset < of_host.size()) {
    host_labels[offset] = static_cast<Label>(guest.last_symbol);
  }

  const Label* next_host = host_labels.data();
  const Label* next_guest = guest_labels.data();
  u64 filled = 0;
  for (u64 word = first / 64; word * 64 < end; ++word) {
    u64 bits = guest_rows.word(word);
    if (word == first / 64) bits &= ~low_mask(first % 64);
    if (word == end / 64) bits &= low_mask(end % 64);
    for (; bits != 0; bits &= bits - 1) {
      const u64 place = word * 64 + static_cast<u64>(std::countr_zero(bits)) - first;
      const u64 gap = place - filled;
      if (gap <= labels_per_move && filled + labels_per_move <= out.size()) {
        std::memcpy(&out[filled], next_host, labels_per_move * sizeof(Label));
      } else {
        std::copy_n(next_host, gap, &out[filled]);
      }
      next_host += gap;
      out[place] = *next_guest++;
      filled = place + 1;
    }
  }
  std::copy_n(next_host, out.size() - filled, out.data() + filled);
}

StrictRuns merge_psi(const Part& host, const Part& guest, const RowSet& guest_rows, const WholeText& whole) {
  std::vector<u64> counts(whole.alphabet.size());
  for (Symbol symbol = 0; symbol < counts.size(); ++symbol) {
    counts[symbol] = host.psi.run(symbol).size() + guest.psi.run(symbol).size();
  }
  --counts[terminator];
  ++counts[guest.last_symbol];
  return whole.encode({counts, [&](u64 first, std::span<Label> out) {
                         read_merged_labels(host, guest, guest_rows, first, out);
                       }});
}

RowValues merge_values(const RowValues& host, const RowValues& guest, const RowSet& guest_rows,
                       u64 largest_value) {
  constexpr u64 rows_at_once = u64{1} << 16;
  RowValues::Builder merged(guest_rows.size(), largest_value);
  std::vector<std::pair<Row, u64>> waiting;
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    for (u64 first = 0; first < guest_rows.size(); first += rows_at_once) {
      const u64 end = std::min(first + rows_at_once, guest_rows.size());
      const Range of_guest{guest_rows.rank(first), guest_rows.rank(end)};
      RowSet::Cursor guest_cursor(guest_rows, true, first);
      waiting.clear();
      guest.for_each(of_guest, [&](Row row, u64 value) PSIDX_INLINE {
        waiting.emplace_back(guest_cursor.select<Isa>(row), value);
      });
      waiting.emplace_back(end, 0);

      auto next = waiting.begin();
      const auto take_guests_before = [&](Row row) PSIDX_INLINE {
        for (; next->first < row; ++next) merged.push_back(next->first, next->second);
      };
      RowSet::Cursor host_cursor(guest_rows, false, first);
      host.for_each({first - of_guest.begin, end - of_guest.end}, [&](Row row, u64 value) PSIDX_INLINE {
        const Row merged_row = host_cursor.select<Isa>(row);
        take_guests_before(merged_row);
        merged.push_back(merged_row, value);
      });
      take_guests_before(end);
    }
  });
  return std::move(merged).finish();
}

}  // namespace

Part merge_parts(const Part& host, const Part& guest, const WholeText& whole, ProgressMeter& progress) {
  assert(host.spacing == guest.spacing && host.sample_origin == 0 && guest.sample_origin == 0);
  const RowSet guest_rows = interleave(host, guest, whole, progress);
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
  merged.last_row = merged.psi.run(terminator).size() - 1;
  if (guest.text.begin < host.text.begin) {
    merged.first_row = with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
      return RowSet::Cursor(guest_rows, true, 0).select<Isa>(guest.first_row);
    });
  }
  return merged;
}

void refuse_inconsistent_index() {
  throw FormatError("an index to be merged contradicts itself, though its checksums hold; build it again");
}

}  // namespace psidx::detail
