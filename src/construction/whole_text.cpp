#include "construction/whole_text.hpp"

namespace psidx::detail {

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

StrictRuns WholeText::compress(const PartPsi& psi) const {
  if (const StrictRuns* const compressed = psi.compressed()) return *compressed;
  std::vector<u64> counts(alphabet.size());
  for (Symbol symbol = 0; symbol < counts.size(); ++symbol) counts[symbol] = psi.run(symbol).size();
  return encode({counts, [&](u64 first, std::span<Label> out) { psi.read_labels(first, out); }});
}

}  // namespace psidx::detail
