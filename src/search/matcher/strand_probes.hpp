#pragma once

#include "search/matcher/matcher.hpp"
#include "search/pattern/tolerance.hpp"

namespace psidx::detail {

/// Patterns with their PAMs, on each strand, and which of their letters may differ.
class StrandProbes {
 public:
  StrandProbes(std::span<const std::string_view> patterns, Content content, Strand strand,
               const Tolerance& tolerance);

  [[nodiscard]] const Probes& strands() const { return strands_; }
  [[nodiscard]] std::span<const StrandProbe> all() const { return probes_; }
  [[nodiscard]] u64 longest() const { return longest_; }

 private:
  std::span<const std::string_view> with_pams(std::span<const std::string_view> patterns,
                                              const Tolerance& tolerance);

  std::vector<std::string> joined_;
  std::vector<std::string_view> views_;
  Probes strands_;
  std::vector<StrandProbe> probes_;
  u64 longest_ = 0;
};

}  // namespace psidx::detail
