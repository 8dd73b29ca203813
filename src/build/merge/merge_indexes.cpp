#include "build/merge/merge_indexes.hpp"

#include <atomic>
#include <numeric>

#include "base/parallel.hpp"
#include "base/progress_polling.hpp"
#include "build/merge/merge_parts.hpp"
#include "build/merge/resample.hpp"
#include "psidx/error.hpp"
#include "succinct/bits/histogram.hpp"

namespace psidx::detail {
namespace {

bool has_labels_as_counted(const StrictRuns& psi, ProgressMeter& progress) {
  constexpr u64 labels_at_once = u64{1} << 16;
  std::vector<std::atomic<u64>> totals(psi.run_count());
  for_each_task(ceil_div(psi.size(), labels_at_once), 0, [&](u64 chunk) {
    std::vector<Label> labels(std::min(labels_at_once, psi.size() - chunk * labels_at_once));
    psi.read_labels(chunk * labels_at_once, labels);
    Histogram<Label, std::bit_ceil(max_label_count)> counts;
    counts.add(labels);
    for (u32 run = 0; run < totals.size(); ++run) totals[run] += counts[run];
    progress.advance(labels.size() / 2);
  });
  for (u32 run = 0; run < totals.size(); ++run) {
    if (totals[run] != psi.run(run).size()) return false;
  }
  return true;
}

bool has_every_sample(const Csa& csa) {
  const RowValues samples = regular_samples(csa);
  u64 count = 0;
  Row next_row = 0;
  bool in_order = true;
  PollCounter polling;
  samples.for_each({0, csa.size()}, [&](Row row, u64 number) {
    in_order = in_order && row >= next_row && number < samples.rows.size();
    next_row = row + 1;
    ++count;
    polling.step();
  });
  return in_order && count == samples.rows.size() && count == ceil_div(csa.size(), csa.samples().spacing());
}

bool has_strings_end_to_end(const Csa& csa) {
  u64 position = 0;
  for (u64 index = 0; index < csa.string_count(); ++index) {
    const Range string = csa.string(index);
    if (string.begin != position || csa.strings_by_start()[index] >= csa.string_count()) return false;
    position = string.end + 1;
  }
  return position == csa.size();
}

/// Ψ of the selected strings, over the alphabet of the whole text, which may have other symbols.
PartialPsi relabel(const PlacedCsa& index, bool is_sampled, const WholeText& whole) {
  const Csa& csa = index.csa;
  const KeptRows& selection = index.selection;
  std::vector<Label> new_label(csa.alphabet().size());
  std::vector<u64> counts(whole.alphabet.size());
  bool has_same_labels = new_label.size() == counts.size();
  for (Symbol symbol = 0; symbol < new_label.size(); ++symbol) {
    if (symbol != terminator && selection.counts()[symbol] > 0)
      new_label[symbol] = static_cast<Label>(whole.alphabet.symbol(csa.alphabet().byte(symbol)));
    counts[new_label[symbol]] += selection.counts()[symbol];
    has_same_labels = has_same_labels && new_label[symbol] == symbol;
  }
  const LabelSource labels{counts, [&](u64 first, std::span<Label> out) {
                             selection.read_labels(csa.psi(), first, out);
                             whole.progress->advance(selection.is_all() ? 0 : out.size() * cost::decoding);
                             if (has_same_labels) return;
                             for (Label& label : out) label = new_label[label];
                           }};
  // Four runs are quicker to walk than a plain BWT, and the whole text must be encoded in any case.
  const Runs* const runs = csa.psi().as<Runs>();
  if (selection.size() == whole.size() && runs != nullptr &&
      runs->if_four_runs([](const auto&) { return true; }))
    return PartialPsi(whole.encode(labels));
  if (selection.is_all() && csa.size() < whole.size())
    return PartialPsi(has_same_labels ? csa.psi() : whole.encode(labels));
  return is_sampled ? PartialPsi(whole.encode(labels)) : whole.encode_for_walking(labels);
}

RowValues find_starts(const PlacedCsa& index, const WholeText& whole) {
  constexpr u64 strings_at_once = 1024;
  const Csa& csa = index.csa;
  RowValues::Builder starts(index.selection.size(), whole.ends.size());
  u64 found = 0;
  std::vector<Row> rows;
  std::vector<Symbol> passed;
  Row next_row = 0;
  for (u64 first = 0; first < csa.string_count(); first += strings_at_once) {
    rows.resize(std::min(strings_at_once, csa.string_count() - first));
    passed.resize(rows.size());
    std::iota(rows.begin(), rows.end(), first);
    csa.psi().apply(rows, passed);
    poll_progress();
    for (u64 i = 0; i < rows.size(); ++i) {
      if (rows[i] < next_row || rows[i] >= csa.size()) refuse_inconsistent_index();
      next_row = rows[i] + 1;
      const auto row = index.selection.new_row(rows[i]);
      const auto string = index.selection.new_string(csa.strings_by_start()[first + i]);
      if (!row || !string) continue;
      starts.push_back(*row, index.first_string + *string);
      ++found;
    }
  }
  if (found != index.selection.counts()[terminator]) refuse_inconsistent_index();
  return std::move(starts).finish();
}

/// Those of the selected strings, with their old numbers.
RowValues samples_of(const PlacedCsa& index) {
  RowValues all = regular_samples(index.csa);
  if (index.selection.is_all()) return all;
  RowValues::Builder kept(index.selection.size(), all.rows.size());
  PollCounter polling;
  with_kernel([&](auto /*isa*/) PSIDX_INLINE {
    all.for_each({0, index.csa.size()}, [&](Row row, u64 number) PSIDX_INLINE {
      if (const auto new_row = index.selection.new_row(row)) kept.push_back(*new_row, number);
      polling.step();
    });
  });
  return std::move(kept).finish();
}

bool has_moved(const PlacedCsa& index) { return index.position > 0 || !index.selection.is_all(); }

/// By φ, to look up each new sample takes fewer steps than to walk there from an old one.
bool looks_up_samples(const PlacedCsa& index, u64 spacing) {
  return has_moved(index) && index.csa.phi() != nullptr && spacing >= index.csa.samples().effective_spacing();
}

PartialCsa take_as_part(PlacedCsa& placed, u64 spacing, const WholeText& whole) {
  const PlacedCsa index = std::move(placed);
  PartialCsa part;
  part.text = {index.position, index.position + index.selection.size()};
  part.spacing = index.csa.samples().spacing();
  const bool is_looked_up = looks_up_samples(index, spacing);
  if (is_looked_up) {
    part.samples = look_up_samples(index.csa, index.selection, index.position, spacing, whole);
    part.spacing = spacing;
  } else if (has_moved(index)) {
    part.moved = index.selection.intervals(index.position);
  }
  for_each_task(3, 0, [&](u64 task) {
    if (task == 0 && !is_looked_up) part.samples = samples_of(index);
    if (task == 1) part.starts = find_starts(index, whole);
    if (task == 2) part.psi = relabel(index, is_looked_up, whole);
  });
  return part;
}

/// Calls `visit` for each of the groups that are merged in a row.
template <class Index, class Visit>
void for_each_group(std::span<Index> indexes, u64 fan_in, Visit visit) {
  const u64 size = ceil_div(indexes.size(), fan_in);
  for (u64 first = 0; first < indexes.size(); first += size) {
    visit(indexes.subspan(first, std::min<u64>(size, indexes.size() - first)));
  }
}

}  // namespace

void check_for_merging(const StoredFile& file, const Csa& csa, ProgressMeter& progress) {
  const double units_per_byte = static_cast<double>(csa.size()) / static_cast<double>(2 * file.size());
  file.verify(
      [&](u64 bytes) { progress.advance(static_cast<u64>(static_cast<double>(bytes) * units_per_byte)); });
  if (!has_strings_end_to_end(csa) || !has_every_sample(csa) || !has_labels_as_counted(csa.psi(), progress)) {
    throw FormatError(file.name() + ": damaged: its parts contradict each other; build it again");
  }
}

PartialCsa merge_indexes(std::span<PlacedCsa> indexes, PartialCsa last, const WholeText& whole, u64 spacing,
                         u64 fan_in) {
  if (indexes.size() == 1 && last.text.empty()) return take_as_part(indexes.front(), spacing, whole);
  PartialCsa merged;
  const auto append = [&](PartialCsa part) {
    if (!part.is_sampled_at(spacing)) resample(part, spacing, whole);
    merged = merged.text.empty() ? std::move(part) : append_part(std::move(merged), part, whole);
  };
  for_each_group(indexes, fan_in, [&](std::span<PlacedCsa> group) {
    append(merge_indexes(group, {}, whole, spacing, fan_in));
  });
  if (!last.text.empty()) append(std::move(last));
  return merged;
}

u64 merging_cost(std::span<const PlacedCsa> indexes, u64 last_size, u64 spacing, u64 fan_in) {
  if (const PlacedCsa& only = indexes.front(); indexes.size() == 1 && last_size == 0) {
    return only.selection.size() * ((only.selection.is_all() ? 0 : cost::decoding) +
                                    (looks_up_samples(only, spacing) ? cost::walking : 0));
  }
  u64 sum = last_size * cost::merging;
  for_each_group(indexes, fan_in, [&](std::span<const PlacedCsa> group) {
    const PlacedCsa& first = group.front();
    const u64 size = group.back().position + group.back().selection.size() - first.position;
    sum += merging_cost(group, 0, spacing, fan_in);
    if (group.data() != indexes.data()) sum += size * cost::merging;
    const bool lacks_samples = has_moved(first) || first.csa.samples().spacing() != spacing;
    if (group.size() == 1 && lacks_samples && !looks_up_samples(first, spacing)) sum += size * cost::walking;
  });
  return sum;
}

Csa to_csa(PartialCsa part, StrictRuns psi, const WholeText& whole) {
  part.psi = {};
  Samples samples(part.spacing, std::move(part.samples.rows), std::move(part.samples.values), whole.profile);
  PackedInts::Builder strings(bits_for(whole.ends.size() - 1), whole.ends.size());
  for (u64 i = 0; i < strings.size(); ++i) strings.set(i, part.starts.values[i]);
  part.starts = {};
  return {whole.alphabet, std::move(psi), std::move(samples), whole.ends, std::move(strings).finish(),
          whole.profile};
}

Csa empty_csa(const WholeText& whole, u64 spacing) {
  const std::vector<u64> counts(whole.alphabet.size());
  return {whole.alphabet,
          whole.encode({counts, [](u64 /*first*/, std::span<Label> /*out*/) {}}),
          {spacing, Marks::Builder(0).finish(), PackedInts::Builder(0).finish(), whole.profile},
          {},
          PackedInts::Builder(0).finish(),
          whole.profile};
}

}  // namespace psidx::detail
