#include "psidx/index/suffix_array.hpp"

#include "api/handle.hpp"

namespace psidx {
namespace {

using detail::u64;

const detail::Csa& csa_of(const Index& index) {
  return detail::Handle::collection(index).members()[0].shard.csa;
}

/// The suffix array, once `arguments` are known to be rows or positions of it.
const detail::Csa& csa_for(const Index& index, std::span<const u64> arguments) {
  const u64 size = csa_of(index).size();
  for (const u64 argument : arguments) {
    if (argument < size) continue;
    detail::Handle::collection(index).refuse(std::to_string(argument) +
                                             " is out of range for a suffix array of " +
                                             std::to_string(size) + " rows");
  }
  return csa_of(index);
}

}  // namespace

SuffixArray::SuffixArray(Index index) : index_(std::move(index)) {
  const detail::Collection& collection = detail::Handle::collection(index_);
  if (collection.members().size() > 1)
    collection.refuse("has a suffix array for each shard; open one of them");
}

u64 SuffixArray::size() const { return csa_of(index_).size(); }

u64 SuffixArray::start_of(u64 record) const {
  return csa_of(index_).string(detail::Handle::collection(index_).place_of(record).record).begin;
}

std::pair<u64, u64> SuffixArray::rows(std::string_view pattern) const {
  detail::RowRange found;
  csa_of(index_).find({&pattern, 1}, {&found, 1});
  return {found.begin, found.end};
}

void SuffixArray::sa(std::span<u64> rows) const {
  std::vector<detail::RowRange> ranges;
  ranges.reserve(rows.size());
  for (const u64 row : rows) ranges.push_back({row, row + 1});
  csa_for(index_, rows).locate(ranges, rows);
}

void SuffixArray::isa(std::span<u64> positions) const { csa_for(index_, positions).rows_at(positions); }
void SuffixArray::psi(std::span<u64> rows) const { csa_for(index_, rows).successors(rows); }
void SuffixArray::psi_inverse(std::span<u64> rows) const { csa_for(index_, rows).predecessors(rows); }

u64 SuffixArray::sa(u64 row) const {
  sa({&row, 1});
  return row;
}

u64 SuffixArray::isa(u64 position) const {
  isa({&position, 1});
  return position;
}

u64 SuffixArray::psi(u64 row) const {
  psi({&row, 1});
  return row;
}

u64 SuffixArray::psi_inverse(u64 row) const {
  psi_inverse({&row, 1});
  return row;
}

}  // namespace psidx
