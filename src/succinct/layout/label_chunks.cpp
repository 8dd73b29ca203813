#include "succinct/layout/label_chunks.hpp"

#include "base/parallel.hpp"

namespace psidx::detail {
namespace {

struct EncodedChunk {
  u64 first = 0;
  Label first_label = 0;
  Label last_label = 0;
  u64 stretches = 0;
  std::function<void()> rest = {};
};

u64 count_stretches(std::span<const Label> labels) {
  u32 changes = 0;
  for (u64 i = 1; i < labels.size(); ++i) changes += labels[i] != labels[i - 1] ? 1 : 0;
  return labels.empty() ? 0 : changes + 1;
}

}  // namespace

u64 encode_chunks(const LabelSource& source, const ChunkEncoder& encode) {
  const u64 size = source.size();
  u64 next = 0;
  const auto deal = [&](EncodedChunk& chunk) {
    chunk = {.first = std::exchange(next, next + label_chunk_size)};
    return chunk.first <= size;
  };
  const auto start = [&](EncodedChunk& chunk) {
    std::vector<Label> labels(std::min(label_chunk_size, size - chunk.first));
    if (!labels.empty()) {
      source.read(chunk.first, labels);
      chunk = {chunk.first, labels.front(), labels.back(), count_stretches(labels)};
    }
    chunk.rest = encode(chunk.first, labels);
  };
  u64 stretches = 0;
  Label previous = max_label_count;
  const auto finish = [&](EncodedChunk& chunk) {
    if (chunk.stretches > 0) stretches += chunk.stretches - (chunk.first_label == previous ? 1 : 0);
    previous = chunk.last_label;
    std::exchange(chunk.rest, {})();
  };
  run_in_order<EncodedChunk>(0, deal, start, finish);
  return stretches;
}

LabelSample::LabelSample(const LabelSource& source) {
  constexpr u64 stretch_count = 64;
  const u64 size = source.size();
  labels.resize(std::min(size, stretch_count * stretch_size));
  if (labels.size() == size) {
    if (size > 0) source.read(0, labels);
    return;
  }
  for (u64 i = 0; i < stretch_count; ++i) {
    const u64 first = (size - stretch_size) / (2 * stretch_count) * (2 * i + 1);
    source.read(first, std::span(labels).subspan(i * stretch_size, stretch_size));
  }
}

}  // namespace psidx::detail
