#include "search/exact/exact_search.hpp"

#include <numeric>

#include "base/varint.hpp"

namespace psidx::detail {
namespace {

/// What comparing with the copy costs, in steps of a search.
class ComparisonCost {
 public:
  explicit ComparisonCost(const Csa& csa)
      : to_locate_(csa.samples().effective_spacing() / 2 + 12),
        // In a collection of near copies, a string has about as many rows as a strict run of Ψ.
        usual_rows_(std::max<u64>(csa.size() / (csa.psi().strict_run_count() + 1), 2)) {}

  /// To locate a row, and to compare a string of this size there.
  [[nodiscard]] u64 of_row(u64 size) const { return to_locate_ + size / 32; }
  /// The prefix counts twice, since its search is wasted if it has too many rows.
  [[nodiscard]] bool pays(u64 prefix_size, u64 size) const {
    return 2 * prefix_size + usual_rows_ * of_row(size) < size;
  }

 private:
  u64 to_locate_;
  u64 usual_rows_;
};

/// At two bits a symbol, a prefix of this length has about one chance in 256 to occur by accident.
u64 first_prefix_size(const Csa& csa) { return bits_for(csa.size()) / 2 + 4; }

/// Finds strings by their prefixes. Where a prefix has too many rows to compare, a longer one is tried, and
/// in the end the whole string.
class PrefixSearch {
 public:
  PrefixSearch(const Shard& shard, std::span<const std::string_view> strings, std::span<RowRange> rows)
      : shard_(&shard), cost_(shard.csa), strings_(strings), rows_(rows), open_(strings.size()) {
    std::iota(open_.begin(), open_.end(), 0);
  }

  void run() {
    for (u64 size = first_prefix_size(shard_->csa); !open_.empty(); size += 3 * size / 2) {
      find_prefixes(size);
      compare_candidates();
    }
  }

 private:
  void find_prefixes(u64 prefix_size) {
    const Csa& csa = shard_->csa;
    std::vector<std::string_view> prefixes;
    prefixes.reserve(open_.size());
    for (const u64 i : open_) {
      prefixes.push_back(cost_.pays(prefix_size, strings_[i].size()) ? strings_[i].substr(0, prefix_size)
                                                                     : strings_[i]);
    }
    std::vector<RowRange> found(open_.size());
    csa.find(prefixes, found);

    candidates_.clear();
    candidate_rows_.clear();
    u64 kept = 0;
    for (u64 k = 0; k < open_.size(); ++k) {
      const u64 i = open_[k];
      const u64 size = strings_[i].size();
      rows_[i] = found[k];
      if (found[k].empty() || prefixes[k].size() == size) continue;
      if (found[k].size() * cost_.of_row(size) > size) {
        open_[kept++] = i;
      } else {
        candidates_.push_back(i);
        candidate_rows_.push_back(found[k]);
      }
    }
    open_.resize(kept);
  }

  void compare_candidates() {
    const Csa& csa = shard_->csa;
    u64 count = 0;
    for (const RowRange rows : candidate_rows_) count += rows.size();
    std::vector<u64> positions(count);
    csa.locate(candidate_rows_, positions);

    std::vector<Range> stretches;
    stretches.reserve(count);
    u64 total = 0;
    for (const u64 i : candidates_) {
      for (u64 left = rows_[i].size(); left > 0; --left) {
        const u64 begin = positions[stretches.size()];
        total +=
            stretches.emplace_back(Range{begin, std::min(begin + strings_[i].size(), csa.size() - 1)}).size();
      }
    }
    std::string bytes(total, '\0');
    shard_->copy.read(stretches, bytes);

    std::string_view unread = bytes;
    const Range* stretch = stretches.data();
    for (const u64 i : candidates_) {
      // The rows are sorted by what they start with, so those that match are together.
      RowRange matching;
      for (Row row = rows_[i].begin; row < rows_[i].end; ++row, ++stretch) {
        if (take_bytes(unread, stretch->size()) != strings_[i] || leaves_its_record(*stretch)) continue;
        matching = {matching.empty() ? row : matching.begin, row + 1};
      }
      rows_[i] = matching;
    }
  }

  /// In the copy, a terminator looks like any other byte.
  [[nodiscard]] bool leaves_its_record(Range stretch) const {
    return shard_->csa.string_at(stretch.begin) != shard_->csa.string_at(stretch.end);
  }

  const Shard* shard_;
  ComparisonCost cost_;
  std::span<const std::string_view> strings_;
  std::span<RowRange> rows_;
  /// The strings that need a longer prefix, and those whose rows are few enough to compare.
  std::vector<u64> open_;
  std::vector<u64> candidates_;
  std::vector<RowRange> candidate_rows_;
};

}  // namespace

void find_exactly(const Shard& shard, std::span<const std::string_view> strings, std::span<RowRange> rows) {
  const ComparisonCost cost(shard.csa);
  const u64 prefix_size = first_prefix_size(shard.csa);
  const auto is_long = [&](std::string_view string) { return cost.pays(prefix_size, string.size()); };
  if (shard.has_copy() && std::ranges::any_of(strings, is_long)) {
    PrefixSearch(shard, strings, rows).run();
  } else {
    shard.csa.find(strings, rows);
  }
}

}  // namespace psidx::detail
