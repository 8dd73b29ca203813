#pragma once

#include <functional>

#include "search/pattern/circles.hpp"
#include "search/seed_verify/site_scanner.hpp"

namespace psidx::detail {

/// Reads the text at some starts, a batch at a time, and tells the sites there.
class Verifier {
 public:
  /// Gets sites in the order in which their starts were added. A site's start is a position of the shard.
  using SiteHandler = std::function<void(u64 probe, const Site& site, bool crosses_origin)>;

  Verifier(const Shard& shard, const Comparer& comparer, const Tolerance& tolerance, const CircleSet& circles,
           std::span<const StrandProbe> probes, SiteHandler handler);

  /// `starts` are ranges within records, in order of their beginnings, that hold the start of every stretch
  /// that matches the probe. It stops early once `is_wanted` says no.
  void add(u64 probe, std::span<const Range> starts, const std::function<bool()>& is_wanted);
  /// Checks what has been added.
  void flush();

 private:
  /// Text that is read for the sake of some starts. It begins `lead` bytes before them.
  struct CandidateText {
    u64 probe = 0;
    Range record;
    Range starts;
    u64 lead = 0;
    /// The starts that are scanned, with those before and after that can displace a site.
    u64 start_count = 0;
    u64 size = 0;
  };

  void add_candidate(u64 probe, Range record, bool is_circle, Range starts, bool is_part);

  const Shard* shard_;
  const CircleSet* circles_;
  std::span<const StrandProbe> probes_;
  u64 slack_;
  std::unique_ptr<SiteScanner> scanner_;
  SiteHandler handler_;

  std::vector<CandidateText> candidates_;
  std::vector<Range> stretches_;
  u64 size_ = 0;
  std::string text_;
  std::vector<Site> sites_;
};

}  // namespace psidx::detail
