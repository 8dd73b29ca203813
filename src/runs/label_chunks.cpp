#include "runs/label_chunks.hpp"

#include <oneapi/tbb/parallel_pipeline.h>
#include <oneapi/tbb/task_arena.h>

namespace psidx::detail {
namespace {

struct EncodedChunk {
  Label first_label = 0;
  Label last_label = 0;
  u64 stretches = 0;
  std::function<void()> rest;
};

u64 count_stretches(std::span<const Label> labels) {
  u32 changes = 0;
  for (u64 i = 1; i < labels.size(); ++i) changes += labels[i] != labels[i - 1] ? 1 : 0;
  return labels.empty() ? 0 : changes + 1;
}

}  // namespace

u64 encode_chunks(const LabelSource& source, const ChunkEncoder& encode) {
  const u64 size = source.size();
  const auto start = [&](u64 first) {
    std::vector<Label> labels(std::min(label_chunk_size, size - first));
    EncodedChunk chunk;
    if (!labels.empty()) {
      source.read(first, labels);
      chunk = {labels.front(), labels.back(), count_stretches(labels), {}};
    }
    chunk.rest = encode(first, labels);
    return chunk;
  };
  u64 stretches = 0;
  Label previous = max_label_count;
  const auto finish = [&](const EncodedChunk& chunk) {
    if (chunk.stretches > 0) stretches += chunk.stretches - (chunk.first_label == previous ? 1 : 0);
    previous = chunk.last_label;
    chunk.rest();
  };

  if (size < label_chunk_size) {
    finish(start(0));
    return stretches;
  }
  u64 next = 0;
  const auto deal = [&](tbb::flow_control& control) {
    if (next > size) control.stop();
    return std::exchange(next, next + label_chunk_size);
  };
  tbb::parallel_pipeline(2 * static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()),
                         tbb::make_filter<void, u64>(tbb::filter_mode::serial_in_order, deal) &
                             tbb::make_filter<u64, EncodedChunk>(tbb::filter_mode::parallel, start) &
                             tbb::make_filter<EncodedChunk, void>(tbb::filter_mode::serial_in_order, finish));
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
