// Primers with tails: writing them into products, and finding out that a primer has one.

#include <algorithm>
#include <bit>

#include "index/records/letters.hpp"
#include "io/patterns/pasted_sequence.hpp"
#include "psidx/search/pcr.hpp"
#include "search/pattern/spelling.hpp"

namespace psidx {
namespace detail {
namespace {

std::string parsed_primer(std::string_view typed) {
  return parse_sequence(typed, Content::dna).value_or(std::string(typed));
}

/// A primer's first `tail` bases, in capitals, with an IUPAC code for each class.
std::string tail_of_primer(std::string_view primer, u64 tail) {
  std::string letters;
  while (letters.size() < tail && !primer.empty()) {
    const std::string_view position = take_position(primer);
    u32 bases = 0;
    for (const char letter : position) bases |= bases_of(to_dna(letter));
    if (position.starts_with("[^")) bases ^= bases_of('N');
    letters += position.size() == 1 ? to_dna(position.front()) : code_of_bases[bases];
  }
  return letters;
}

/// So many bases have about one chance in ten of a site in random DNA of the index's size.
u64 shortest_specific_end(const Index& index) {
  constexpr u64 fewest = 6;
  return std::max<u64>(fewest, (std::bit_width(index.info().symbols) + 5) / 2);
}

}  // namespace
}  // namespace detail

std::string with_tails(const Product& product, PrimerPair pair, std::string_view bases) {
  using namespace detail;
  const auto tail = [&](char primer, u64 size) {
    return size == 0 ? "" : tail_of_primer(parsed_primer(primer == 'F' ? pair.forward : pair.reverse), size);
  };
  std::string first = tail(product.left, product.left_tail);
  std::string last = tail(product.right, product.right_tail);
  if (product.strand() == '-') std::swap(first, last);
  reverse_complement(last);
  return first.append(bases).append(last);
}

std::vector<std::uint64_t> longest_annealing(const Index& index, std::span<const PrimerPair> pairs,
                                             const PcrOptions& options) {
  using namespace detail;
  if (pairs.empty()) return {};
  // With mismatches, short ends would bind nearly everywhere.
  PcrOptions exact{.min_size = options.min_size,
                   .max_size = options.max_size,
                   .circular = options.circular,
                   .threads = options.threads,
                   .iupac = options.iupac,
                   .sources = options.sources};
  const auto summarise = [&](std::span<const PrimerPair> some, u64 anneal) {
    exact.anneal = anneal;
    return amplify_many(index, some, exact, [](std::span<const Product>) {});
  };
  const u64 shortest = shortest_specific_end(index);
  const std::vector<PairSummary> summaries = summarise(pairs, shortest);
  std::vector<u64> longest(pairs.size());
  for (u64 i = 0; i < pairs.size(); ++i) {
    if (summaries[i].products == 0) continue;
    longest[i] = shortest;
    u64 too_long = 1 + std::max(position_count(parsed_primer(pairs[i].forward)),
                                position_count(parsed_primer(pairs[i].reverse)));
    while (longest[i] + 1 < too_long) {
      const u64 middle = (longest[i] + too_long) / 2;
      (summarise(pairs.subspan(i, 1), middle).front().products > 0 ? longest[i] : too_long) = middle;
    }
  }
  return longest;
}

}  // namespace psidx
