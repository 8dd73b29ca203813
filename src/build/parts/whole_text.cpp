#include "build/parts/whole_text.hpp"

namespace psidx::detail {

void WholeText::read_symbols(const TextSpool& text, u64 first, std::span<Label> out) const {
  const LabelsOfBytes& symbols = alphabet.symbols();
  std::array<u8, 4096> bytes;
  for (u64 done = 0; done < out.size(); done += bytes.size()) {
    const u64 size = std::min<u64>(bytes.size(), out.size() - done);
    text.read(first + done, std::span(bytes).first(size));
#pragma GCC unroll 4
    for (u64 i = 0; i < size; ++i) out[done + i] = symbols[bytes[i]];
  }
  for (const u64 end : text.ends().subspan(terminators_before(text.ends(), first))) {
    if (end >= first + out.size()) break;
    out[end - first] = terminator;
  }
}

StrictRuns WholeText::encode(const LabelSource& labels) const {
  const bool is_whole = labels.size() == size();
  const LabelSource watched{labels.counts, [&](u64 first, std::span<Label> out) {
                              labels.read(first, out);
                              progress->advance(is_whole ? out.size() * cost::encoding : 0);
                            }};
  if (is_whole) return {watched, encoder, profile};
  // The layouts of `fast` are the quickest to write and to walk, but the smallest encoder is for short
  // memory.
  return {watched, interim_encoder,
          interim_encoder == StrictRuns::Encoder::smallest ? profile : Profile::fast};
}

StrictRuns WholeText::compress(const PartialPsi& psi) const {
  if (const StrictRuns* const compressed = psi.compressed()) return *compressed;
  std::vector<u64> counts(alphabet.size());
  for (Symbol symbol = 0; symbol < counts.size(); ++symbol) counts[symbol] = psi.run(symbol).size();
  return encode({counts, [&](u64 first, std::span<Label> out) { psi.read_labels(first, out); }});
}

}  // namespace psidx::detail
