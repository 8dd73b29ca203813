#pragma once

/// What the sequences over small alphabets have in common.

#include <functional>
#include <span>

#include "base/word.hpp"

namespace psidx::detail {

/// An element of a sequence over a small alphabet.
using Label = u16;
inline constexpr u32 max_label_count = 320;

/// The label that each byte value stands for, or `no_label`.
using LabelsOfBytes = std::array<Label, 256>;
inline constexpr Label no_label = max_label_count;

/// Widens or narrows labels, in batches of a fixed size, which compilers turn into vector code.
template <class From, class To>
void copy_labels(const From* from, std::span<To> to) {
  constexpr u64 batch = 16;
  const u64 in_batches = to.size() / batch * batch;
  for (u64 done = 0; done < in_batches; done += batch) {
    const auto given = load<std::array<From, batch>>(from + done);
    std::array<To, batch> converted;
    for (u64 i = 0; i < batch; ++i) converted[i] = static_cast<To>(given[i]);
    std::memcpy(to.data() + done, converted.data(), sizeof converted);
  }
  for (u64 i = in_batches; i < to.size(); ++i) to[i] = static_cast<To>(from[i]);
}

/// A sequence to be encoded, which need not be in memory.
struct LabelSource {
  /// How often each label occurs; zero is allowed.
  std::span<const u64> counts;
  /// Fills `out` with the labels from position `first` on. It is called in any order, more than once for a
  /// stretch, and from several threads at once, for tens of thousands of labels at a time.
  std::function<void(u64 first, std::span<Label> out)> read;

  [[nodiscard]] u64 size() const {
    u64 total = 0;
    for (const u64 count : counts) total += count;
    return total;
  }
};

/// Where the elements of one range that share a label go, when the sequence is stably sorted.
struct Branch {
  u32 source = 0;  ///< Which range of the batch.
  u32 label = 0;
  Range range;
};

}  // namespace psidx::detail
