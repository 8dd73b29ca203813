#include "words/posting_list.hpp"

#include "base/pipeline.hpp"

namespace psidx::detail {
namespace {

/// The most bits that one unaligned load is sure to hold.
constexpr u64 stride = 56;

/// A bitmap is quicker than selects where one bit in so many is set...
constexpr u64 sparsest_climb = 512;
/// ...and quicker than descents where one bit in so many is to be tested.
constexpr u64 sparsest_test = 128;

PSIDX_INLINE inline u64 stride_at(const u8* bitmap, u64 bit) {
  return load<u64>(bitmap + bit / 8) >> bit % 8 & low_mask(stride);
}

u64 bitmap_bytes(u64 bits) { return bits / 8 + 2 * sizeof(u64); }

/// Replaces `bitmap` by a node's bits in `window`, however they are coded. Returns the bit at which they
/// start.
u64 copy_node_bits(const MergeTree& tree, const MergeTree::Node& node, Range window,
                   std::vector<u8>& bitmap) {
  if (node.coding == MergeTree::Coding::plain) {
    return tree.plain_bits().copy({node.offset + window.begin, node.offset + window.end}, bitmap);
  }
  const bool rare = node.coding == MergeTree::Coding::rare_ones;
  bitmap.assign(bitmap_bytes(window.size()), rare ? 0 : 0xff);
  const u64 first = tree.rank(node, rare, window.begin);
  const u64 count = std::min(tree.rank(node, rare, window.end) - first, window.size());
  for (u64 i = 0; i < count; ++i) {
    const u64 bit = std::min(tree.up<Portable>(node, {rare, first + i}, 0) - window.begin, window.size());
    bitmap[bit / 8] ^= 1U << bit % 8;
  }
  return 0;
}

}  // namespace

/// The word's share of a window, as a bitmap over one node of its path. It starts at the leaf, all ones.
class PostingList::Climb {
 public:
  Climb(const PostingList& list, Range window) : list_(&list), depth_(list.path_.size()) {
    windows_.reserve(depth_ + 1);
    windows_.push_back(window);
    for (const auto& [node, right] : list.path_) {
      const u64 begin = std::min(list.tree_->rank(node, right, window.begin), window.begin);
      window = {begin, begin + std::min(list.tree_->rank(node, right, window.end) - begin, window.size())};
      windows_.push_back(window);
    }
    bits_.assign(bitmap_bytes(count()), 0xff);
  }

  [[nodiscard]] u64 count() const { return windows_.back().size(); }
  [[nodiscard]] u64 depth() const { return depth_; }
  /// Offsets in the node, which at the root are positions.
  [[nodiscard]] Range window() const { return windows_[depth_]; }
  [[nodiscard]] bool contains(u64 offset) const {
    const u64 bit = std::min(offset - window().begin, window().size());
    return (bits_[bit / 8] >> bit % 8 & 1) != 0;
  }

  /// Climbs through the nodes whose windows have at most `widest` bits.
  template <class Isa>
  PSIDX_INLINE void rise(u64 widest) {
    std::vector<u8> below;
    std::vector<u8> sides;
    while (depth_ > 0 && windows_[depth_ - 1].size() <= widest) {
      const auto& [node, right] = list_->path_[--depth_];
      const u64 size = window().size();
      const u64 first_side = copy_node_bits(*list_->tree_, node, window(), sides);
      below.swap(bits_);
      below.resize(bitmap_bytes(size));
      bits_.resize(bitmap_bytes(size));
      deposit<Isa>(below.data(), sides.data(), first_side, right ? 0 : low_mask(stride), size, bits_.data());
    }
  }

  PSIDX_INLINE void list_offsets(std::vector<u64>& offsets) const {
    offsets.clear();
    offsets.reserve(count());
    const Range range = window();
    for (u64 bit = 0; bit < range.size(); bit += stride) {
      u64 word = stride_at(bits_.data(), bit) & low_mask(std::min(stride, range.size() - bit));
      for (; word != 0; word &= word - 1) offsets.push_back(range.begin + bit + std::countr_zero(word));
    }
  }

 private:
  template <class Isa>
  PSIDX_INLINE static void deposit(const u8* below, const u8* sides, u64 first_side, u64 flip, u64 size,
                                   u8* above) {
    for (u64 bit = 0, taken = 0; bit < size; bit += stride, above += stride / 8) {
      const u64 mask = stride_at(sides, first_side + bit) ^ flip;
      const u64 placed = Isa::deposit(stride_at(below, taken), mask);
      std::memcpy(above, &placed, sizeof placed);
      taken += count_ones(mask);
    }
  }

  const PostingList* list_;
  u64 depth_;
  std::vector<Range> windows_;  ///< At each depth; none is wider than the one above.
  std::vector<u8> bits_;
};

void PostingList::read(Range window, std::vector<u64>& positions) const {
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    Climb climb(*this, window);
    climb.rise<Isa>(climb.count() * sparsest_climb);
    climb.list_offsets(positions);
    tree_->climb(std::span(path_).first(climb.depth()), positions);
  });
}

void PostingList::keep_matches(std::vector<u64>& candidates, u64 shift) const {
  if (candidates.empty()) return;
  const Range window{candidates.front() + shift, candidates.back() + shift + 1};
  if (candidates.size() < stride || window.size() > candidates.size() * sparsest_test) {
    keep_by_descent(candidates, shift);
    return;
  }
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    Climb climb(*this, window);
    climb.rise<Isa>(window.size());
    u64 kept = 0;
    for (const u64 candidate : candidates) {
      candidates[kept] = candidate;
      kept += u64{climb.contains(candidate + shift)};
    }
    candidates.resize(kept);
  });
}

/// Narrows each record along the word's path, and drops it as soon as it has no word left.
void PostingList::keep_holders(std::vector<WordRecord>& records) const {
  std::vector<WordRecord> narrowed(records.size());
  for (u64 i = 0; i < records.size(); ++i) narrowed[i] = {i, records[i].words};
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    for (const MergeTree::Turn turn : path_) {
      u64 kept = 0;
      pipeline(
          narrowed.size(),
          [&](u64 i) PSIDX_INLINE { tree_->prefetch_rank(turn.node, narrowed[i].words.begin); },
          [&](u64 i) PSIDX_INLINE {
            const auto [place, words] = narrowed[i];
            const Range below{tree_->rank(turn.node, turn.right, words.begin),
                              tree_->rank(turn.node, turn.right, words.end)};
            narrowed[kept] = {place, below};
            kept += u64{below.begin < below.end};
          });
      narrowed.resize(kept);
    }
  });
  for (u64 i = 0; i < narrowed.size(); ++i) records[i] = records[narrowed[i].number];
  records.resize(narrowed.size());
}

/// Follows the word's path from the root. Another word leaves it after two nodes, on average.
void PostingList::keep_by_descent(std::vector<u64>& candidates, u64 shift) const {
  std::vector<u64> offsets = candidates;
  for (u64& offset : offsets) offset += shift;
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    for (const MergeTree::Turn turn : path_) {
      u64 kept = 0;
      pipeline(
          candidates.size(), [&](u64 i) PSIDX_INLINE { tree_->prefetch_rank(turn.node, offsets[i]); },
          [&](u64 i) PSIDX_INLINE {
            const RankedBit step = tree_->down(turn.node, offsets[i]);
            offsets[kept] = step.rank;
            candidates[kept] = candidates[i];
            kept += u64{step.bit == turn.right};
          });
      candidates.resize(kept);
    }
  });
}

}  // namespace psidx::detail
