#include "index/csa/tuning.hpp"

#include <numeric>

#include "succinct/wavelet/four_runs_builder.hpp"

namespace psidx::detail {
namespace {

/// What a profile gives to the samples, in bits a symbol, and to the gram table.
struct SpaceBudget {
  double for_dna;
  /// The least that is left for DNA when the records' names and ends have had their share.
  double for_short_records;
  double for_text;
  /// Beside a very small Ψ the samples get so much, and `for_each_psi_bit` more for each of its bits.
  double for_repetitive_text;
  double for_each_psi_bit;
  u64 shortcut_length;
  u64 rows_for_each_gram;
  u64 most_grams;
};

const SpaceBudget& space_budget_of(Profile profile) {
  static constexpr SpaceBudget balanced{0.97, 0.58, 0.94, 0.27, 0.6, 8, 1024, u64{1} << 20};
  static constexpr SpaceBudget small{0.585, 0.2, 0.31, 0.12, 0.3, 32, 4096, u64{1} << 18};
  static constexpr SpaceBudget fast{2.9, 2.5, 2.0, 1, 1, 32, 64, u64{1} << 22};
  return profile == Profile::balanced ? balanced : profile == Profile::small ? small : fast;
}

double bits_each(u64 bytes, u64 size) {
  return 8 * static_cast<double>(bytes) / static_cast<double>(std::max<u64>(size, 1));
}

u64 sparse_sample_bits(u64 size) { return bits_for(size) + 6; }

}  // namespace

u64 sample_spacing(Profile profile, std::span<const u64> symbol_counts, u64 psi_bytes) {
  const SpaceBudget& space_budget = space_budget_of(profile);
  const u64 size = std::reduce(symbol_counts.begin(), symbol_counts.end());
  double allowed_bits = space_budget.for_text;
  if (FourRuns::Builder::suits(symbol_counts)) {
    constexpr u64 bytes_for_a_record = 32;
    allowed_bits = std::max(space_budget.for_dna - bits_each(bytes_for_a_record * symbol_counts[0], size),
                            space_budget.for_short_records);
  }
  allowed_bits = std::min(allowed_bits, space_budget.for_repetitive_text +
                                            space_budget.for_each_psi_bit * bits_each(psi_bytes, size));

  // A sample is its number, its share of the shortcuts, and its mark (samples.hpp).
  const auto sample_bits = [&](u64 spacing) {
    const double each =
        bits_for(size / spacing) * (1 + 1 / static_cast<double>(space_budget.shortcut_length)) + 9;
    return each / static_cast<double>(spacing) + 1.0 / 16;
  };
  u64 spacing = profile == Profile::fast ? 4 : 8;
  while (sample_bits(spacing) > allowed_bits) spacing += spacing < 16 ? 1 : spacing < 64 ? 4 : 8;
  return spacing;
}

bool RunSampling::pays(u64 head_count, u64 unknown_count) const {
  const u64 dense_count = size / dense_spacing;
  const u64 dense_bits = dense_count * (bits_for(dense_count) + 9) + size / 16;
  // A head, or an extra sample, is a number and its place in a sparse set.
  const u64 bits = size / spacing * sparse_sample_bits(size) +
                   (head_count + unknown_count / shortest_run) * (bits_for(size) + 13);
  return 3 * bits <= 2 * dense_bits;
}

std::optional<RunSampling> run_sampling(Profile profile, u64 size, u64 strict_run_count, u64 psi_bytes,
                                        u64 dense_spacing) {
  // A shorter text has only a few pages of samples in any case.
  constexpr u64 least_size = u64{1} << 20;
  constexpr u64 least_mean_run = 32;
  if (profile == Profile::fast || size < least_size || size < least_mean_run * strict_run_count)
    return std::nullopt;
  // The regular samples take at most as much as Ψ, or a quarter of that. Their spacing goes in large steps,
  // so that it seldom changes when records are added.
  const bool is_small = profile == Profile::small;
  const u64 allowed_bits = psi_bytes * (is_small ? 2 : 8) + 1;
  const u64 factor = ceil_div(size / dense_spacing * sparse_sample_bits(size), allowed_bits);
  return RunSampling{.size = size,
                     .dense_spacing = dense_spacing,
                     .spacing = dense_spacing * std::bit_ceil(std::clamp<u64>(factor, 4, 32)),
                     .shortest_run = is_small ? 64U : 32U};
}

u64 shortcut_length(Profile profile) { return space_budget_of(profile).shortcut_length; }

u64 most_grams(Profile profile, u64 size, u64 psi_bytes) {
  // Beside the Ψ of very repetitive text, the rows count for no more than sixteen to a byte.
  const SpaceBudget& space_budget = space_budget_of(profile);
  return std::min(std::min(size, 16 * psi_bytes) / space_budget.rows_for_each_gram, space_budget.most_grams);
}

}  // namespace psidx::detail
