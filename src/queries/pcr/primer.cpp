#include "queries/pcr/primer.hpp"

#include <algorithm>

#include "index/records/letters.hpp"
#include "search/pattern/spelling.hpp"

namespace psidx::detail {
namespace {

/// Takes a letter or a class off `primer`, which is not empty.
std::string_view take_primer_base(std::string_view& primer) {
  const std::size_t size = primer.starts_with('[') ? std::min(primer.find(']'), primer.size() - 1) + 1 : 1;
  const std::string_view base = primer.substr(0, size);
  primer.remove_prefix(size);
  return base;
}

char code_of_class(std::string_view letter_class) {
  u32 bases = 0;
  for (const char letter : letter_class) bases |= bases_of(to_dna(letter));
  if (letter_class.starts_with("[^")) bases ^= bases_of('N');
  char code = 'A';
  while (code <= 'Z' && bases_of(code) != bases) ++code;
  return bases == 0 ? 'N' : code;
}

}  // namespace

u64 primer_size(std::string_view primer) {
  u64 size = 0;
  for (; !primer.empty(); ++size) take_primer_base(primer);
  return size;
}

std::string_view without_tail(std::string_view primer, u64 tail) {
  for (; tail > 0 && !primer.empty(); --tail) take_primer_base(primer);
  return primer;
}

std::string tail_of_primer(std::string_view primer, u64 tail) {
  std::string letters;
  while (letters.size() < tail && !primer.empty()) {
    const std::string_view base = take_primer_base(primer);
    letters += base.size() == 1 ? to_dna(base.front()) : code_of_class(base);
  }
  return letters;
}

}  // namespace psidx::detail
