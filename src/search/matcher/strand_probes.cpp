#include "search/matcher/strand_probes.hpp"

namespace psidx::detail {

StrandProbes::StrandProbes(std::span<const std::string_view> patterns, Content content, Strand strand,
                           const Tolerance& tolerance)
    : strands_(with_pams(patterns, tolerance), content, strand) {
  const u64 begin = tolerance.pam_side == PamSide::five_prime ? tolerance.pam.size() : 0;
  probes_.reserve(strands_.all().size());
  for (u64 i = 0; i < strands_.all().size(); ++i) {
    const std::string_view bytes = strands_.all()[i];
    const u64 own_size = bytes.size() - tolerance.pam.size();
    const Range free{begin, begin + own_size - std::min(own_size, tolerance.clamp)};
    const Range mirrored{bytes.size() - free.end, bytes.size() - free.begin};
    probes_.push_back({bytes, strands_.match(i, {}).reverse ? mirrored : free});
    longest_ = std::max<u64>(longest_, bytes.size());
  }
}

std::span<const std::string_view> StrandProbes::with_pams(std::span<const std::string_view> patterns,
                                                          const Tolerance& tolerance) {
  if (tolerance.pam.empty()) return patterns;
  for (const std::string_view guide : patterns) {
    joined_.emplace_back(guide).insert(tolerance.pam_side == PamSide::five_prime ? 0 : guide.size(),
                                       tolerance.pam);
  }
  views_.assign(joined_.begin(), joined_.end());
  return views_;
}

}  // namespace psidx::detail
