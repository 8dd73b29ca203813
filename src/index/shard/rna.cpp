#include "index/shard/rna.hpp"

#include "base/varint.hpp"

namespace psidx::detail {

std::vector<u64> starts_of_rna(const Shard& shard, std::vector<Range> records) {
  std::ranges::sort(records, {}, &Range::begin);
  records.erase(std::unique(records.begin(), records.end()), records.end());

  // The mask tells that no T follows a record's first U. What precedes that must be read, but is short in
  // RNA.
  std::vector<u64> starts;
  std::vector<Range> unread;
  for (const Range record : records) {
    if (record.empty() || !shard.uracil.contains(record.end - 1)) continue;
    Range first;
    shard.uracil.for_each(record, [&](Range interval) { first = first.empty() ? interval : first; });
    if (first.end != record.end) continue;
    starts.push_back(record.begin);
    unread.push_back({record.begin, first.begin});
  }
  constexpr u64 step = 256;
  std::vector<u64> rna;
  while (!starts.empty()) {
    std::vector<Range> stretches;
    stretches.reserve(unread.size());
    for (const Range rest : unread) stretches.push_back({rest.begin, std::min(rest.begin + step, rest.end)});
    std::string bytes(step * stretches.size(), '\0');
    shard.read(stretches, bytes);
    std::string_view unseen = bytes;
    u64 kept = 0;
    for (u64 i = 0; i < stretches.size(); ++i) {
      if (take_bytes(unseen, stretches[i].size()).find('T') != std::string_view::npos) continue;
      if (stretches[i].end == unread[i].end) {
        rna.push_back(starts[i]);
      } else {
        starts[kept] = starts[i];
        unread[kept++] = {stretches[i].end, unread[i].end};
      }
    }
    starts.resize(kept);
    unread.resize(kept);
  }
  std::ranges::sort(rna);
  return rna;
}

}  // namespace psidx::detail
