#include "search/matcher/matcher.hpp"

#include "search/pattern/spelling.hpp"

namespace psidx::detail {

void Matcher::match_all(const Collection& collection, std::span<const std::string_view> patterns, u64 enough,
                        const MemberSink& sink) const {
  const Range searched = collection.searched_places();
  for (u64 member = searched.begin; member < searched.end; ++member) {
    match(collection.members()[member].shard, patterns, enough,
          [&](std::span<const Match> matches) { sink(member, matches); });
  }
}

std::span<const Match> Selection::renumbered(std::span<const Match> matches) {
  matches_.assign(matches.begin(), matches.end());
  for (Match& match : matches_) match.pattern = places_[match.pattern];
  return matches_;
}

Probes::Probes(std::span<const std::string_view> patterns, Content content, Strand strand)
    : both_(content == Content::dna && strand == Strand::both),
      reverse_(content == Content::dna && strand == Strand::reverse),
      probes_(patterns) {
  if (content == Content::text) return;
  const u64 strands = both_ ? 2 : 1;
  u64 total = 0;
  for (const std::string_view pattern : patterns) total += pattern.size();
  bytes_.resize(strands * total);
  folded_.reserve(strands * patterns.size());

  static constexpr ByteMap pattern_complement(complement_in_pattern);
  char* next = bytes_.data();
  for (const std::string_view pattern : patterns) {
    for (u64 side = 0; side < strands; ++side, next += pattern.size()) {
      copy_folded(pattern, content, next);
      if (reverse_ || side == 1) reverse_complement({next, pattern.size()}, pattern_complement);
      folded_.emplace_back(next, pattern.size());
    }
  }
  probes_ = folded_;
}

}  // namespace psidx::detail
