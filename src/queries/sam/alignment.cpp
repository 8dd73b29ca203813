#include "queries/sam/alignment.hpp"

#include <algorithm>
#include <vector>

namespace psidx::detail {
namespace {

/// A gap costs a little more than a substitution, but all the gaps of an alignment less than one more edit.
constexpr u32 substitution = 16;
constexpr u32 gap_cost = substitution + 1;
constexpr u32 unreachable = u32{1} << 30;

u32 pairing_cost(char letter, char byte, const Spelling& spelling) {
  return letter == byte || spelling.matches(letter, byte) ? 0 : substitution;
}

std::string align_with_gaps(std::string_view letters, std::string_view text, u64 reach,
                            const Spelling& spelling) {
  const auto cost = [&](u64 letter, u64 byte) { return pairing_cost(letters[letter], text[byte], spelling); };
  // The band of cells within `reach` of the main diagonal, with one more on each side that stays unreachable.
  const u64 width = 2 * reach + 3;
  std::vector<u32> band((letters.size() + 1) * width, unreachable);
  const auto cell = [&](u64 i, u64 j) -> u32& { return band[i * width + j + reach + 1 - i]; };
  cell(0, 0) = 0;
  for (u64 i = 0; i <= letters.size(); ++i) {
    for (u64 j = i - std::min(i, reach); j <= std::min<u64>(text.size(), i + reach); ++j) {
      u32& best = cell(i, j);
      if (i > 0 && j > 0) best = cell(i - 1, j - 1) + cost(i - 1, j - 1);
      if (i > 0) best = std::min(best, cell(i - 1, j) + gap_cost);
      if (j > 0) best = std::min(best, cell(i, j - 1) + gap_cost);
    }
  }

  // From the end, a gap is taken only where nothing else will do, unless it lengthens the one just taken.
  std::string columns;
  for (u64 i = letters.size(), j = text.size(); i > 0 || j > 0;) {
    const bool may_insert = i > 0 && cell(i, j) == cell(i - 1, j) + gap_cost;
    const bool may_delete = j > 0 && cell(i, j) == cell(i, j - 1) + gap_cost;
    const bool goes_on = (may_insert && columns.ends_with('I')) || (may_delete && columns.ends_with('D'));
    const bool may_pair = i > 0 && j > 0 && cell(i, j) == cell(i - 1, j - 1) + cost(i - 1, j - 1);
    const char column = goes_on ? columns.back() : may_pair ? 'M' : may_insert ? 'I' : 'D';
    columns += column;
    i -= column == 'D' ? 0 : 1;
    j -= column == 'I' ? 0 : 1;
  }
  std::ranges::reverse(columns);
  return columns;
}

}  // namespace

std::string align(std::string_view letters, std::string_view text, u32 edits, const Spelling& spelling) {
  const u64 skew = std::max(letters.size(), text.size()) - std::min(letters.size(), text.size());
  u64 ungapped_cost = 0;
  for (u64 i = 0; skew == 0 && i < letters.size(); ++i)
    ungapped_cost += pairing_cost(letters[i], text[i], spelling);
  return skew == 0 && ungapped_cost <= edits * substitution
             ? std::string(letters.size(), 'M')
             : align_with_gaps(letters, text, std::max<u64>(edits, skew), spelling);
}

void append_cigar(std::string& out, std::string_view columns) {
  while (!columns.empty()) {
    const u64 run = std::min(columns.find_first_not_of(columns[0]), columns.size());
    out += std::to_string(run) + columns[0];
    columns.remove_prefix(run);
  }
}

u64 sam_distance(std::string_view columns, std::string_view bases, std::string_view text) {
  u64 distance = 0;
  u64 base = 0;
  u64 byte = 0;
  for (const char column : columns) {
    distance += column == 'M' && bases[base] == text[byte] && bases[base] != 'N' ? 0 : 1;
    base += column == 'D' ? 0 : 1;
    byte += column == 'I' ? 0 : 1;
  }
  return distance;
}

}  // namespace psidx::detail
