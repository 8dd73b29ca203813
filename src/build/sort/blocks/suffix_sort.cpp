#include "build/sort/blocks/suffix_sort.hpp"

#include <divsufsort.h>

#include <cmath>
#include <future>
#include <limits>
#include <new>
#include <system_error>

namespace psidx::detail {
namespace {

using Seconds = std::chrono::duration<double>;

Buffer<u32> suffix_array_of(std::span<const u8> bytes) {
  assert(std::cmp_less(bytes.size(), std::numeric_limits<saidx_t>::max()));
  Buffer<u32> suffixes(bytes.size());
  // With good arguments, it fails only for want of its buckets.
  if (divsufsort(bytes.data(), reinterpret_cast<saidx_t*>(suffixes.data()),
                 static_cast<saidx_t>(bytes.size())) != 0)
    throw std::bad_alloc();
  return suffixes;
}

/// From a trial on a small piece. Each doubling of the size adds about a sixth of the trial's time a byte.
Seconds expected_time(std::span<const u8> bytes) {
  constexpr u64 trial_size = u64{1} << 18;
  // A run of one letter sorts far faster than what is around it.
  constexpr Seconds least_for_trial(trial_size * 20e-9);
  const auto start = std::chrono::steady_clock::now();
  suffix_array_of(bytes.subspan(bytes.size() / 3, trial_size));
  const Seconds trial = std::max<Seconds>(std::chrono::steady_clock::now() - start, least_for_trial);
  const double times = static_cast<double>(bytes.size()) / trial_size;
  return trial * times * (1 + std::log2(times) / 6);
}

/// The share that is done after so much of the expected time. It slows near the end, and never arrives.
double share_done(double time) {
  constexpr double margin = 0.2;
  return time < 1 - margin ? time : 1 - margin * margin / (time - 1 + 2 * margin);
}

}  // namespace

Buffer<u32> sort_suffixes(const std::shared_ptr<const CodedBlock>& block, u64 units,
                          ProgressMeter& progress) {
  constexpr u64 long_block = u64{1} << 23;
  constexpr std::chrono::milliseconds tick(50);
  const auto sort_here = [&] {
    Buffer<u32> suffixes = suffix_array_of(block->bytes());
    progress.advance(units);
    return suffixes;
  };
  if (!progress.is_watched() || block->bytes().size() < long_block) return sort_here();

  const Seconds expected = expected_time(block->bytes());
  std::packaged_task task([block] { return suffix_array_of(block->bytes()); });
  std::future<Buffer<u32>> sorted = task.get_future();
  std::thread sorter;
  try {
    sorter = std::thread(std::move(task));
  } catch (const std::system_error&) {
    return sort_here();
  }
  u64 reported = 0;
  try {
    for (const auto start = std::chrono::steady_clock::now();
         sorted.wait_for(tick) != std::future_status::ready;) {
      const double share = share_done((std::chrono::steady_clock::now() - start) / expected);
      const u64 due = std::clamp(static_cast<u64>(share * static_cast<double>(units)), reported, units);
      progress.advance(due - std::exchange(reported, due));
    }
  } catch (...) {
    sorter.detach();
    throw;
  }
  sorter.join();
  progress.advance(units - reported);
  return sorted.get();
}

}  // namespace psidx::detail
