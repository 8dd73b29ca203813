#include "match/exact_search.hpp"

#include <numeric>

#include "base/varint.hpp"

namespace psidx::detail {
namespace {

/// Finds strings by their prefixes. Where a prefix has too many rows to compare, a longer one is tried, and
/// in the end the whole string.
class PrefixSearch {
 public:
  PrefixSearch(const Shard& shard, std::span<const std::string_view> strings, std::span<RowRange> rows)
      : shard_(&shard), strings_(strings), rows_(rows), open_(strings.size()) {
    std::iota(open_.begin(), open_.end(), 0);
  }

  /// At two bits a symbol, a prefix of this length is far more than enough to be unique by chance.
  static u64 first_prefix_size(const Csa& csa) { return bits_for(csa.size()) / 2 + 8; }

  /// What it costs to locate a row and to compare a string there, in steps of a search.
  static u64 cost_of_row(const Csa& csa, u64 size) { return csa.samples().spacing() / 2 + 12 + size / 32; }

  static bool pays(const Csa& csa, u64 prefix_size, u64 size) {
    return prefix_size + 2 * cost_of_row(csa, size) < size;
  }

  void run() {
    for (u64 size = first_prefix_size(shard_->csa); !open_.empty(); size *= 3) {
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
      prefixes.push_back(pays(csa, prefix_size, strings_[i].size()) ? strings_[i].substr(0, prefix_size)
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
      if (found[k].size() * cost_of_row(csa, size) > size) {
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
            stretches.emplace_back(Range{begin, std::min(begin + strings_[i].size(), csa.size())}).size();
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
    return stretch.end > shard_->csa.string(shard_->csa.string_at(stretch.begin)).end;
  }

  const Shard* shard_;
  std::span<const std::string_view> strings_;
  std::span<RowRange> rows_;
  /// The strings that need a longer prefix, and those whose rows are few enough to compare.
  std::vector<u64> open_;
  std::vector<u64> candidates_;
  std::vector<RowRange> candidate_rows_;
};

}  // namespace

void find_exactly(const Shard& shard, std::span<const std::string_view> strings, std::span<RowRange> rows) {
  const u64 prefix_size = PrefixSearch::first_prefix_size(shard.csa);
  const auto is_long = [&](std::string_view string) {
    return PrefixSearch::pays(shard.csa, prefix_size, string.size());
  };
  if (shard.has_copy() && std::ranges::any_of(strings, is_long)) {
    PrefixSearch(shard, strings, rows).run();
  } else {
    shard.csa.find(strings, rows);
  }
}

}  // namespace psidx::detail
