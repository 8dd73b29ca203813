#include "construction/block_sort.hpp"

#include <divsufsort.h>

#include <new>

#include "base/pipeline.hpp"
#include "construction/coded_block.hpp"

namespace psidx::detail {
namespace {

/// Tells multiples by one multiplication (Lemire, Kaser and Kurz 2019).
class MultipleTest {
 public:
  explicit MultipleTest(u64 divisor) : factor_(~u64{0} / divisor + 1) {}
  bool operator()(u32 number) const { return number * factor_ <= factor_ - 1; }

 private:
  u64 factor_;
};

Buffer<saidx_t> sort_suffixes(std::span<const u8> bytes) {
  assert(bytes.size() < 2 * max_block_capacity);
  Buffer<saidx_t> suffixes(bytes.size());
  // With good arguments, it fails only for want of its buckets.
  if (divsufsort(bytes.data(), suffixes.data(), static_cast<saidx_t>(bytes.size())) != 0)
    throw std::bad_alloc();
  return suffixes;
}

/// Fills in all of `part` but Ψ, whose labels it writes over the front of `suffixes`, and counts.
void read_suffixes(const CodedBlock& coded, const Buffer<saidx_t>& suffixes, const WholeText& whole,
                   Part& part, std::span<u64> counts) {
  const Range block = part.text;
  const u64 first_string = terminators_before(whole.ends, block.begin);
  const auto block_ends =
      whole.ends.subspan(first_string, terminators_before(whole.ends, block.end) - first_string);
  const bool starts_a_string = block.begin == (first_string == 0 ? 0 : whole.ends[first_string - 1] + 1);
  RowValues::Builder samples(block.size(), whole.size() / part.spacing);
  RowValues::Builder starts(block.size(), whole.ends.size());

  with_kernel([&](auto /*isa*/) PSIDX_INLINE {
    const MultipleTest is_sampled(part.spacing);
    const auto phase = static_cast<u32>(block.begin % part.spacing);
    auto* const labels = reinterpret_cast<std::byte*>(suffixes.data());
    Row row = 0;
    pipeline<32>(
        suffixes.size(), [&](u64 i) PSIDX_INLINE { coded.prefetch(static_cast<u32>(suffixes[i])); },
        [&](u64 i) PSIDX_INLINE {
          const auto index = static_cast<u32>(suffixes[i]);
          if (coded.is_extra(index)) return;
          const u32 offset = coded.offset_of(index);
          const u64 position = block.begin + offset;
          const auto label = static_cast<Label>(offset == 0 ? terminator : coded.symbol_before(index));
          if (label == terminator && (offset > 0 || starts_a_string)) {
            starts.push_back(row, first_string + terminators_before(block_ends, position));
          }
          if (is_sampled(phase + offset)) samples.push_back(row, position / part.spacing);
          if (position == block.begin) part.first_row = row;
          if (position == block.end - 1) part.last_row = row;
          ++counts[label];
          std::memcpy(labels + row++ * sizeof label, &label, sizeof label);
        });
  });
  part.last_symbol = coded.last_symbol();
  part.samples = std::move(samples).finish();
  part.starts = std::move(starts).finish();
}

}  // namespace

Part sort_block(const TextSpool& text, Range block, const WholeText& whole, u64 spacing) {
  Part part;
  part.text = block;
  part.spacing = spacing;
  std::vector<u64> counts(whole.alphabet.size());
  Buffer<saidx_t> suffixes;
  {
    const CodedBlock coded(text, block, whole.alphabet);
    suffixes = sort_suffixes(coded.bytes());
    read_suffixes(coded, suffixes, whole, part, counts);
  }
  const auto* const labels = reinterpret_cast<const std::byte*>(suffixes.data());
  part.psi = whole.encode({counts, [&](u64 first, std::span<Label> out) {
                             std::memcpy(out.data(), labels + first * sizeof(Label), out.size_bytes());
                           }});
  return part;
}

}  // namespace psidx::detail
