#include "index/csa/gram_table.hpp"

#include <numeric>

#include "base/progress_polling.hpp"

namespace psidx::detail {
namespace {

struct GramShape {
  u64 base = 0;
  u64 length = 0;
};

/// Fewer symbols allow longer grams, which fewer patterns end in. Takes the shape that skips most steps.
GramShape choose_shape(const StrictRuns& psi, std::span<const Symbol> commonest_first, u64 entry_limit) {
  GramShape best;
  double most_skipped = 1;
  u64 covered = 0;
  for (u64 base = 1; base <= commonest_first.size(); ++base) {
    covered += psi.run(commonest_first[base - 1]).size();
    u64 length = 0;
    for (u64 entries = base; base > 1 && entries <= entry_limit; entries *= base) ++length;
    // A pattern has an entry if its gram has none of the other symbols. Those come in clusters, so the chance
    // of that is nearer to the square of the share than to its k-th power.
    const double share = static_cast<double>(covered) / static_cast<double>(psi.size());
    const double skipped = static_cast<double>(length) * share * share;
    if (skipped > most_skipped) {
      most_skipped = skipped;
      best = {base, length};
    }
  }
  return best;
}

}  // namespace

GramTable::GramTable(const Alphabet& alphabet, const StrictRuns& psi, u64 entry_limit) {
  std::vector<Symbol> symbols(alphabet.size() - 1);
  std::iota(symbols.begin(), symbols.end(), 1);
  std::ranges::stable_sort(symbols, std::greater(), [&](Symbol symbol) { return psi.run(symbol).size(); });
  const GramShape shape = choose_shape(psi, symbols, entry_limit);
  symbols.resize(shape.base);
  std::ranges::sort(symbols);

  Buffer<u8> bytes;
  for (const Symbol symbol : symbols) bytes.push_back(static_cast<u8>(alphabet.byte(symbol)));
  bytes_ = Array<u8>(std::move(bytes));
  length_ = shape.length;
  number_bytes();

  PackedInts::Builder bounds(bits_for(psi.size()));
  std::vector<Range> shorter{{0, psi.size()}};
  for (u64 length = 1; length <= length_; ++length) {
    std::vector<Range> longer;
    for (const Symbol symbol : symbols) {
      std::vector<Range> ranges = shorter;
      psi.narrow(ranges, std::vector<Symbol>(ranges.size(), symbol));
      poll_progress();
      for (const Range range : ranges) {
        if (length < length_) {
          longer.push_back(range);
        } else {
          bounds.push_back(range.begin);
          bounds.push_back(range.end);
        }
      }
    }
    shorter = std::move(longer);
  }
  bounds_ = std::move(bounds).finish();
}

void GramTable::number_bytes() {
  digits_.fill(no_digit);
  for (u64 digit = 0; digit < bytes_.size(); ++digit) digits_[bytes_[digit]] = static_cast<u16>(digit);
}

void GramTable::fields(Archive& archive) {
  archive.field("length", length_);
  archive.field("bytes", bytes_);
  archive.field("bounds", bounds_);
  archive.require(bytes_.size() <= digits_.size(), "has too many digits");
  number_bytes();
}

}  // namespace psidx::detail
