#include "search/seed_verify/verifier.hpp"

#include <algorithm>

namespace psidx::detail {
namespace {

constexpr u64 bytes_at_once = u64{1} << 16;

}  // namespace

Verifier::Verifier(const Shard& shard, const Comparer& comparer, const Tolerance& tolerance,
                   const CircleSet& circles, std::span<const StrandProbe> probes, SiteHandler handler)
    : shard_(&shard),
      circles_(&circles),
      probes_(probes),
      slack_(tolerance.slack()),
      scanner_(tolerance.has_gaps ? edit_scanner(comparer, tolerance.errors)
                                  : mismatch_scanner(comparer, tolerance)),
      handler_(std::move(handler)) {
  if (tolerance.by_characters) scanner_ = character_scanner(std::move(scanner_));
}

void Verifier::add(u64 probe, std::span<const Range> starts, const std::function<bool()>& is_wanted) {
  const Csa& csa = shard_->csa;
  while (!starts.empty()) {
    const u64 number = csa.string_at(starts[0].begin);
    const Range record = csa.string(number);
    // Starts that could be rivals are checked together.
    Range run = starts[0];
    for (starts = starts.subspan(1);
         !starts.empty() && starts[0].begin < record.end && starts[0].begin <= run.end + scanner_->rivalry();
         starts = starts.subspan(1)) {
      run.end = std::max(run.end, starts[0].end);
    }
    run = {std::max(run.begin, record.begin),
           std::min(run.end, record.end)};  // Only a damaged file needs it.
    for (u64 begin = run.begin; begin < run.end; begin += bytes_at_once) {
      if (!is_wanted()) return;
      add_candidate(probe, record, circles_->contains(*shard_, number),
                    {begin, std::min(run.end, begin + bytes_at_once)}, run.size() > bytes_at_once);
    }
  }
}

void Verifier::add_candidate(u64 probe, Range record, bool is_circle, Range starts, bool is_part) {
  const u64 before = starts.begin - record.begin;
  const u64 after = record.end - starts.end;
  const bool has_rivals = is_part || (is_circle && std::min(before, after) <= scanner_->rivalry());
  const u64 overhang = scanner_->lead() + (has_rivals ? scanner_->influence() : 0);
  const u64 lead = is_circle ? overhang : std::min(overhang, before);
  const u64 start_count = lead + starts.size() + (is_circle ? overhang : std::min(overhang, after));
  u64 size = start_count + probes_[probe].size() + slack_ - 1;
  if (!is_circle) size = std::min(size, lead + starts.size() + after);

  candidates_.push_back({probe, record, starts, lead, start_count, size});
  go_round(record, static_cast<std::int64_t>(before) - static_cast<std::int64_t>(lead), size, stretches_);
  size_ += size;
  if (size_ >= bytes_at_once) flush();
}

void Verifier::flush() {
  text_.resize(std::exchange(size_, 0));
  shard_->read(stretches_, text_);
  std::string_view text = text_;
  u64 aimed_at = probes_.size();
  for (const CandidateText& candidate : candidates_) {
    if (std::exchange(aimed_at, candidate.probe) != candidate.probe) scanner_->aim(probes_[candidate.probe]);
    sites_.clear();
    scanner_->scan(text.substr(0, candidate.size), candidate.start_count, sites_);
    text.remove_prefix(candidate.size);
    for (Site site : sites_) {
      if (site.start - candidate.lead >= candidate.starts.size()) continue;
      site.start += candidate.starts.begin - candidate.lead;
      handler_(candidate.probe, site, site.start + site.length > candidate.record.end);
    }
  }
  candidates_.clear();
  stretches_.clear();
}

}  // namespace psidx::detail
