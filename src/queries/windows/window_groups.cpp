#include "queries/windows/window_groups.hpp"

#include <array>
#include <type_traits>
#include <vector>

#include "base/parallel.hpp"
#include "index/csa/unpacked_psi.hpp"

namespace psidx::detail {
namespace {

/// Extends some groups of one depth by each symbol on their left, and keeps the ends that are new.
struct ExtensionJob {
  static constexpr u64 most_groups = 2048;
  /// Up to so many rows, stepping from each in a table is quicker than branching in the compressed Ψ.
  static constexpr u64 most_stepped_rows = 512;

  void run(const Csa& csa, const RankTable* table, const BitTrie& bounds) {
    stepped.resize(ends.size());
    branched.resize(ends.size());
    RowRange* next_stepped = stepped.data();
    RowRange* next_branched = branched.data();
    for (const u64 end : ends) {
      const Row begin = bounds.previous(end - 1);
      *(table != nullptr && end - begin <= most_stepped_rows ? next_stepped++ : next_branched++) = {begin,
                                                                                                    end};
    }
    stepped.resize(next_stepped - stepped.data());
    branched.resize(next_branched - branched.data());
    branches.clear();
    csa.branch_left(branched, branches);
    make_room(branches.size());
    u64 count = 0;
    for (const Branch& branch : branches) {
      found[count] = std::min(branch.range.end, csa.size());
      count += u64{branch.label != terminator};
    }
    if (table != nullptr) count = step_groups(*table, count);

    constexpr u64 lead = 32;
    u64* const candidates = found.data();
    u64 kept = 0;
    for (u64 i = 0; i < count; ++i) {
      bounds.prefetch(candidates[std::min(i + lead, count - 1)]);
      candidates[kept] = candidates[i];
      kept += u64{!bounds.contains(candidates[i])};
    }
    found_count = kept;
  }

  /// A group's last row with each label leads to the last row of an extension.
  u64 step_groups(const RankTable& table, u64 count) {
    constexpr u64 lead = 24;
    std::array<u32, max_label_count> last_group{};
    for (u64 group = 0; group < stepped.size(); ++group) {
      const RowRange ahead = stepped[std::min(group + lead, stepped.size() - 1)];
      table.at(ahead.end - 1).prefetch();
      table.at(ahead.begin).prefetch();
      make_room(count + max_label_count);
      u64* const out = found.data();
      const auto mark = static_cast<u32>(group + 1);
      last_group[terminator] = mark;
      for (Row row = stepped[group].end, first = stepped[group].begin; row-- > first;) {
        Row moved = row;
        const Symbol label = table.step(moved);
        out[count] = moved + 1;
        count += u64{std::exchange(last_group[label], mark) != mark};
      }
    }
    return count;
  }

  void make_room(u64 size) {
    if (found.size() < size) found.resize(size + size / 2);
  }

  std::vector<u64> ends;
  std::vector<u64> found;
  u64 found_count = 0;
  std::vector<RowRange> stepped;
  std::vector<RowRange> branched;
  std::vector<Branch> branches;
};

/// Near copies have another kind of table, and few groups.
const RankTable* rank_table_of(const UnpackedPsi* unpacked) {
  if (unpacked == nullptr) return nullptr;
  return unpacked->visit([]<class Table>(const Table& table) -> const RankTable* {
    if constexpr (std::is_same_v<Table, RankTable>) {
      return &table;
    } else {
      return nullptr;
    }
  });
}

}  // namespace

WindowGroups::WindowGroups(const Csa& csa, u64 length, ProgressMeter& progress)
    : last_row_(std::max<u64>(csa.size(), 1) - 1), bounds_(last_row_ + 2) {
  const std::shared_ptr<const UnpackedPsi> unpacked = csa.unpacked().get();
  const RankTable* const table = rank_table_of(unpacked.get());
  // The ends that are new at this depth, and at the next. Each terminator is a symbol of its own.
  BitTrie fresh(last_row_ + 2);
  BitTrie deeper(last_row_ + 2);
  for (Row end = 1; end <= std::min(csa.string_count(), csa.size()); ++end) fresh.insert(end);
  for (Symbol symbol = 1; symbol < csa.alphabet().size(); ++symbol)
    fresh.insert(std::clamp<u64>(csa.psi().run(symbol).end, 1, last_row_ + 1));
  bounds_.insert(0);
  bounds_.insert(last_row_ + 1);
  bounds_.insert_all(fresh);

  for (u64 depth = 1; depth < length && fresh.next(0) != BitTrie::none; ++depth) {
    u64 next_end = fresh.next(0);
    run_in_order<ExtensionJob>(
        0,
        [&](ExtensionJob& job) {
          job.ends.clear();
          for (; next_end != BitTrie::none && job.ends.size() < ExtensionJob::most_groups;
               next_end = fresh.next(next_end))
            fresh.take_word(next_end, job.ends);
          return !job.ends.empty();
        },
        [&](ExtensionJob& job) {
          job.run(csa, table, bounds_);
          progress.advance(job.ends.size());
        },
        [&](const ExtensionJob& job) {
          constexpr u64 lead = 32;
          for (u64 i = 0; i < job.found_count; ++i) {
            deeper.prefetch(job.found[std::min(i + lead, job.found_count - 1)]);
            deeper.insert(job.found[i]);
          }
        });
    bounds_.insert_all(deeper);
    std::swap(fresh, deeper);
  }
}

std::optional<std::vector<RowRange>> WindowGroups::repeated(u64 most_rows) const {
  std::vector<RowRange> groups;
  for (Row row = bounds_.next_absent(0); row <= last_row_; row = bounds_.next_absent(groups.back().end)) {
    const u64 size = groups.emplace_back(group_of(row)).size();
    if (size > most_rows) return std::nullopt;
    most_rows -= size;
  }
  return groups;
}

}  // namespace psidx::detail
