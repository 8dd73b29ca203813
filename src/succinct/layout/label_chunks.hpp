#pragma once

/// How the encoders read a LabelSource: in chunks of a fixed size, so that no result depends on the threads.

#include <functional>
#include <vector>

#include "succinct/bits/labels.hpp"

namespace psidx::detail {

inline constexpr u64 label_chunk_size = u64{1} << 18;

/// Does the part of a chunk's work that is independent of the others, and may change the labels. Returns the
/// rest, which is run for one chunk at a time, in order.
using ChunkEncoder = std::function<std::function<void()>(u64 first, std::span<Label> labels)>;

/// Encodes every chunk, in parallel; the last is short, and may be empty. Returns the number of stretches of
/// equal labels, which is the number of strict runs.
u64 encode_chunks(const LabelSource& source, const ChunkEncoder& encode);

/// Stretches from all over a sequence, or the whole of a short one, on which to try layouts.
struct LabelSample {
  static constexpr u64 stretch_size = u64{1} << 15;

  explicit LabelSample(const LabelSource& source);

  std::vector<Label> labels;
};

}  // namespace psidx::detail
