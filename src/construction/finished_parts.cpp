#include "construction/finished_parts.hpp"

#include <atomic>
#include <numeric>

#include "base/parallel.hpp"
#include "construction/merge_parts.hpp"
#include "construction/resample.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// Each merge passes over all that went before, and each level of groups walks nearly all the text.
constexpr u64 most_merges_in_a_row = 16;

bool has_labels_as_counted(const StrictRuns& psi) {
  constexpr u64 labels_at_once = u64{1} << 16;
  std::vector<std::atomic<u64>> totals(psi.run_count());
  for_each_task(ceil_div(psi.size(), labels_at_once), 0, [&](u64 chunk) {
    std::vector<Label> labels(std::min(labels_at_once, psi.size() - chunk * labels_at_once));
    psi.read_labels(chunk * labels_at_once, labels);
    // Neighbours count in different tables, so that a run of one label does not wait on one counter.
    std::array<std::array<u32, 4>, std::bit_ceil(max_label_count)> counts{};
    for (u64 i = 0; i < labels.size(); ++i) ++counts[labels[i] % counts.size()][i % 4];
    for (u32 run = 0; run < totals.size(); ++run)
      totals[run] += std::accumulate(counts[run].begin(), counts[run].end(), u64{0});
  });
  for (u32 run = 0; run < totals.size(); ++run) {
    if (totals[run] != psi.run(run).size()) return false;
  }
  return true;
}

bool has_every_sample(const Csa& csa) {
  const Samples& samples = csa.samples();
  u64 count = 0;
  Row next_row = 0;
  bool in_order = true;
  samples.rows().for_each({0, csa.size()}, [&](Row row, u64 rank) {
    in_order = in_order && row >= next_row && samples.numbers()[rank] < samples.rows().size();
    next_row = row + 1;
    ++count;
  });
  return in_order && count == samples.rows().size() && count == ceil_div(csa.size(), samples.spacing());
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

/// Ψ over the alphabet of the whole, which may have more symbols.
StrictRuns relabel(const Csa& csa, const WholeText& whole) {
  const bool is_whole = csa.size() == whole.size();
  if (csa.alphabet().size() == whole.alphabet.size() && !is_whole) return csa.psi();
  std::vector<Label> new_label(csa.alphabet().size());
  std::vector<u64> counts(whole.alphabet.size());
  for (Symbol symbol = 0; symbol < new_label.size(); ++symbol) {
    if (symbol != terminator)
      new_label[symbol] = static_cast<Label>(whole.alphabet.symbol(csa.alphabet().byte(symbol)));
    counts[new_label[symbol]] = csa.psi().run(symbol).size();
  }
  return whole.encode({counts, [&](u64 first, std::span<Label> out) {
                         csa.psi().read_labels(first, out);
                         for (Label& label : out) label = new_label[label];
                       }});
}

RowValues find_starts(const PlacedCsa& index, const WholeText& whole) {
  constexpr u64 strings_at_once = 1024;
  const Csa& csa = index.csa;
  RowValues::Builder starts(csa.size(), whole.ends.size());
  std::vector<Row> rows;
  std::vector<Symbol> passed;
  Row next_row = 0;
  for (u64 first = 0; first < csa.string_count(); first += strings_at_once) {
    rows.resize(std::min(strings_at_once, csa.string_count() - first));
    passed.resize(rows.size());
    std::iota(rows.begin(), rows.end(), first);
    csa.psi().apply(rows, passed);
    for (u64 i = 0; i < rows.size(); ++i) {
      if (rows[i] < next_row || rows[i] >= csa.size()) refuse_inconsistent_index();
      starts.push_back(rows[i], index.first_string + csa.strings_by_start()[first + i]);
      next_row = rows[i] + 1;
    }
  }
  return std::move(starts).finish();
}

bool keeps_its_samples(const PlacedCsa& index, u64 spacing) {
  return index.position == 0 && index.csa.samples().spacing() == spacing;
}

Part take_as_part(PlacedCsa& index, const WholeText& whole, u64 spacing, ProgressMeter& progress) {
  const Csa& csa = index.csa;
  Part part{.text = {index.position, index.position + csa.size()},
            .psi = relabel(csa, whole),
            .last_row = csa.string_count() - 1,
            .samples = {csa.samples().rows(), csa.samples().numbers()},
            .spacing = csa.samples().spacing(),
            .sample_origin = index.position,
            .starts = find_starts(index, whole)};
  if (!keeps_its_samples(index, spacing)) resample(part, spacing, whole, progress);
  index.csa = {};
  return part;
}

/// Calls `visit` for each of the groups that are merged in a row.
template <class Index, class Visit>
void for_each_group(std::span<Index> indexes, Visit visit) {
  const u64 size = ceil_div(indexes.size(), most_merges_in_a_row);
  for (u64 first = 0; first < indexes.size(); first += size) {
    visit(indexes.subspan(first, std::min<u64>(size, indexes.size() - first)));
  }
}

}  // namespace

void check_for_merging(const Csa& csa, const std::string& name) {
  if (!has_strings_end_to_end(csa) || !has_every_sample(csa) || !has_labels_as_counted(csa.psi())) {
    throw FormatError(name + ": damaged: its parts contradict each other; build it again");
  }
}

Part merge_indexes(std::span<PlacedCsa> indexes, Part last, const WholeText& whole, u64 spacing,
                   ProgressMeter& progress) {
  Part merged;
  const auto append = [&](Part part) {
    merged = merged.text.empty() ? std::move(part) : merge_parts(merged, part, whole, progress);
  };
  for_each_group(indexes, [&](std::span<PlacedCsa> group) {
    append(group.size() == 1 ? take_as_part(group.front(), whole, spacing, progress)
                             : merge_indexes(group, {}, whole, spacing, progress));
  });
  if (!last.text.empty()) append(std::move(last));
  return merged;
}

u64 merging_work(std::span<const PlacedCsa> indexes, u64 last_size, u64 spacing) {
  u64 work = last_size;
  for_each_group(indexes, [&](std::span<const PlacedCsa> group) {
    const u64 size = group.back().position + group.back().csa.size() - group.front().position;
    if (group.data() != indexes.data()) work += size;
    if (group.size() > 1) {
      work += merging_work(group, 0, spacing);
    } else if (!keeps_its_samples(group.front(), spacing)) {
      work += size;
    }
  });
  return work;
}

Csa to_csa(Part part, const WholeText& whole) {
  Samples samples(part.spacing, std::move(part.samples.rows), std::move(part.samples.values), whole.profile);
  PackedInts::Builder strings(bits_for(whole.ends.size() - 1), whole.ends.size());
  for (u64 i = 0; i < strings.size(); ++i) strings.set(i, part.starts.values[i]);
  part.starts = {};
  return {whole.alphabet, std::move(part.psi),         std::move(samples),
          whole.ends,     std::move(strings).finish(), whole.profile};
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
