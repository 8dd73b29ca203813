#include "build/steps/joined_text.hpp"

namespace psidx::detail {

void JoinedText::append(const std::shared_ptr<const Shard>& shard, Range positions) {
  if (positions.empty()) return;
  pieces_.push_back({shard, positions.end, (pieces_.empty() ? 0 : pieces_.back().end) + positions.size()});
}

void JoinedText::read(const TextSpool& rest, u64 first, std::span<char> out) const {
  auto piece = std::ranges::upper_bound(pieces_, first, {}, &Piece::end);
  for (; piece != pieces_.end() && !out.empty(); ++piece) {
    const u64 left = piece->end - first;
    const u64 size = std::min<u64>(left, out.size());
    piece->shard->read_across(piece->old_end - left, out.first(size));
    first += size;
    out = out.subspan(size);
  }
  if (!out.empty()) rest.read(first, {reinterpret_cast<u8*>(out.data()), out.size()});
}

}  // namespace psidx::detail
