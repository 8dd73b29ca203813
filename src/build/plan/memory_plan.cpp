#include "build/plan/memory_plan.hpp"

#include <cmath>
#include <numeric>

#include "base/format_message.hpp"
#include "base/parallel.hpp"
#include "build/merge/gap_array.hpp"
#include "build/sort/blocks/sort_block.hpp"
#include "psidx/error.hpp"
#include "psidx/resources.hpp"

namespace psidx::detail {
namespace {

constexpr u64 mebibyte = u64{1} << 20;
/// Code, libraries, the encoder's trials and the buffer for writing.
constexpr u64 process_bytes = 22 * mebibyte;
/// The encoder's trial layouts and its chunks grow with the alphabet.
constexpr u64 bytes_per_symbol_value = mebibyte / 20;
/// A stack, the encoder's chunks, and the unused ends of huge pages.
constexpr u64 thread_bytes = 5 * mebibyte;
/// The threads' own memory is at most one part in this many of a budget, unless there is one thread.
constexpr u64 thread_share = 8;

constexpr double row_set_bytes_per_row = 9.0 / 64;
constexpr double start_bytes_per_string = 6;
/// A union of parts may compress a little worse than they do.
constexpr double merging_margin = 1.05;

double real(u64 number) { return static_cast<double>(number); }

/// The runs encoder's bound, which the smaller of the two encoders meets too: a tree of four-way nodes,
/// of 2.4 bits an element each, that is at most 0.3 deeper than the entropy has it.
double worst_psi_bits(std::span<const u64> counts) {
  const double total = real(std::accumulate(counts.begin(), counts.end(), u64{0}));
  double entropy = 0;
  for (const u64 count : counts)
    entropy += count == 0 ? 0 : real(count) / total * std::log2(total / real(count));
  return 2.4 * (std::max(entropy, 2.0) / 2 + 0.3);
}

/// Strict runs of length one: a unit each, and in each short block a count for every symbol.
double worst_strict_bits(u64 symbol_count) { return 10 + real(symbol_count) / 8; }

/// Rounded up, as a budget is written.
std::string memory_figure(u64 bytes) {
  constexpr u64 gibibyte = 1024 * mebibyte;
  if (bytes >= 10 * gibibyte || (bytes > 0 && bytes % gibibyte == 0))
    return fmt::format("{}G", ceil_div(bytes, gibibyte));
  return bytes < mebibyte ? fmt::format("{}K", ceil_div(bytes, 1024))
                          : fmt::format("{}M", ceil_div(bytes, mebibyte));
}

}  // namespace

BuildLimits::BuildLimits(u64 given_memory, unsigned given_threads)
    : memory(given_memory != 0 ? given_memory : available_resources().memory),
      is_memory_given(given_memory != 0),
      threads_wanted(usable_threads(given_threads)),
      threads_used(
          static_cast<unsigned>(std::clamp<u64>(memory / thread_share / thread_bytes, 1, threads_wanted))) {}

u64 BuildLimits::metadata_bytes() const {
  // Even a budget that is far too small reads enough of the input to tell what budget would do.
  return std::max(memory - spool_bytes(), process_bytes + 8 * mebibyte) - process_bytes;
}

MemoryPlan::MemoryPlan(const BuildLimits& limits, InputSizes sizes)
    : limits_(limits), sizes_(std::move(sizes)), worst_psi_bits_(worst_psi_bits(sizes_.counts)) {}

double MemoryPlan::shared_bytes() const {
  return real(limits_.memory) - real(limits_.threads_used * thread_bytes);
}

double MemoryPlan::held_bytes() const {
  return real(process_bytes + sizes_.counts.size() * bytes_per_symbol_value + sizes_.fixed_bytes +
              sizes_.finished_bytes);
}

double MemoryPlan::sample_bytes_per_row() const {
  const u64 bits = bits_for(sizes_.size() / sizes_.spacing) + 8;
  return (real(bits) / real(sizes_.spacing) + 1.0 / 8) / 8;
}

double MemoryPlan::block_sample_bytes() const {
  return sample_bytes_per_row() + sizeof(Label) / real(sizes_.spacing);
}

double MemoryPlan::sorting_bytes_per_coded_byte() const {
  return block_bytes_per_coded_byte + block_sample_bytes();
}

/// What ranking a block takes for each row of the union, apart from the ranks themselves.
double MemoryPlan::ranking_bytes_per_row() const {
  return row_set_bytes_per_row + limits_.threads_used * GapArray::thread_bytes_per_target_row;
}

u64 MemoryPlan::new_coded_size() const {
  return sizes_.new_size + sizes_.new_strings * CodedBlock::extras_per_string;
}

u64 MemoryPlan::least_block_capacity() const {
  const u64 size = new_coded_size();
  return std::clamp(size / most_blocks, std::min(size, least_useful_block), max_block_capacity);
}

double MemoryPlan::final_part_bytes(double psi_bits) const {
  const double size = real(sizes_.size());
  const double fixed_bits = sizes_.encoder == StrictRuns::Encoder::strict
                                ? worst_strict_bits(sizes_.counts.size())
                                : worst_psi_bits_;
  const double psi =
      sizes_.encoder == StrictRuns::Encoder::smallest
          ? (real(sizes_.finished_psi_bytes) + real(sizes_.new_size) * psi_bits / 8) * merging_margin
          : size / 8 * fixed_bits;
  return psi + size * sample_bytes_per_row() + real(sizes_.strings()) * start_bytes_per_string;
}

double MemoryPlan::peak_bytes(double psi_bits) const {
  const double size = real(sizes_.size());
  const double new_part = real(sizes_.new_size) * (psi_bits / 8 + sample_bytes_per_row()) +
                          real(sizes_.new_strings) * start_bytes_per_string;
  const double final_part = final_part_bytes(psi_bits);
  const double sorting = new_part + real(least_block_capacity()) * sorting_bytes_per_coded_byte();
  const double ranking = new_part + real(sizes_.new_size) * ranking_bytes_per_row() +
                         real(least_block_capacity()) * GapArray::bytes_per_rank;
  // The final part stands beside those that it is merged from, and later beside rows that are being sampled.
  const double sampled_rows = size / real(sizes_.spacing) * sizeof(Row) - real(sizes_.finished_bytes) / 2;
  const double finishing =
      final_part + size * row_set_bytes_per_row + std::max(new_part * merging_margin, sampled_rows);
  return held_bytes() +
         std::max({sorting, ranking, finishing, final_part + real(sizes_.copy_bytes + sizes_.gram_bytes)});
}

void MemoryPlan::check() const {
  if (!fits(0)) refuse();
}

void MemoryPlan::refuse() const {
  const auto shared = static_cast<u64>(std::ceil(peak_bytes(worst_psi_bits_)));
  const u64 for_threads =
      std::clamp(shared / (thread_share - 1) + mebibyte, thread_bytes, limits_.threads_wanted * thread_bytes);
  // While the input is read, names and masks leave room for the spool.
  const auto for_reading = static_cast<u64>(held_bytes()) / 7 * 8 + mebibyte;
  const Message enough = option("memory", memory_figure(std::max(shared + for_threads, for_reading)));
  const u64 symbols = sizes_.size() - sizes_.strings();
  const std::string had = memory_figure(limits_.memory);
  if (limits_.is_memory_given)
    throw MemoryError(
        message("{} is too little for these {} symbols; {} will do", option("memory", had), symbols, enough));
  throw MemoryError(
      message("the {} of memory that is available is too little for these {} symbols; free some and give {}, "
              "or build shards",
              had, symbols, enough));
}

/// Whatever else a build does fits in the peak, which also allows for the samples while they are merged.
double MemoryPlan::room_beside_plain_bwt() const {
  return shared_bytes() - peak_bytes(worst_psi_bits_) -
         real(sizes_.new_size + sizes_.rewritten_size) * PlainBwt::bytes_per_row(sizes_.counts.size());
}

double MemoryPlan::room_beside_pairs() const {
  constexpr double bytes_per_odd_sample = 32;
  const double rows = real(sizes_.new_size / 2 + sizes_.new_strings);
  const u64 pair_count = sizes_.counts.size() * sizes_.counts.size();
  // The two texts, their ends and their sampled positions stand beside the sorted pairs.
  const double room = shared_bytes() - peak_bytes(worst_psi_bits_) - real(sizes_.new_strings * sizeof(u64)) -
                      rows * (2 + 2 * row_set_bytes_per_row + PlainBwt::bytes_per_row(pair_count));
  // The even text is gone before the odd one is ranked, and the ranks before the odd samples are gathered.
  const double later =
      std::max(GapArray::bytes_per_rank - 1, 2 * bytes_per_odd_sample / real(sizes_.spacing));
  return room < rows * later ? -1 : room;
}

bool MemoryPlan::has_room_for_new_psi(u64 psi_bytes, u64 beside) const {
  const double psi_bits = std::min(worst_psi_bits_, 8 * real(psi_bytes) / real(sizes_.new_size));
  return fits(psi_bits) && held_bytes() + final_part_bytes(psi_bits) + real(beside) <= shared_bytes();
}

double MemoryPlan::room_for_round(const PartialCsa& sorted) const {
  const double sorted_rows = real(sorted.text.size());
  if (sorted_rows > 0 && !fits(std::min(worst_psi_bits_, 8 * real(sorted.psi.bytes()) / sorted_rows)))
    refuse();

  // A round's blocks must fit while they are sorted, while they are ranked, and beside their union.
  const double sorted_bytes = sorted_rows > 0 ? real(sorted.bytes()) : 0;
  const double free = shared_bytes() - held_bytes() - sorted_bytes;
  const double free_to_rank = free - sorted_rows * ranking_bytes_per_row();
  const double free_to_merge = free - sorted_bytes * merging_margin - sorted_rows * row_set_bytes_per_row;
  const double part_bytes_per_row = worst_psi_bits_ / 8 + sample_bytes_per_row();
  return std::min({free / sorting_bytes_per_coded_byte(),
                   free_to_rank / (part_bytes_per_row + ranking_bytes_per_row() + GapArray::bytes_per_rank),
                   free_to_merge / (2 * part_bytes_per_row + row_set_bytes_per_row)});
}

}  // namespace psidx::detail
