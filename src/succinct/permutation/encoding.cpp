#include "succinct/permutation/encoding.hpp"

#include <cmath>
#include <numeric>

#include "base/parallel.hpp"

namespace psidx::detail {
namespace {

constexpr std::array every_encoder{PermutationEncoder::packed, PermutationEncoder::strict,
                                   PermutationEncoder::runs, PermutationEncoder::shuffled};

/// Queries go through the encoders in waves that stay in the first-level cache.
constexpr u64 encoding_wave = 1024;

template <class Body>
void in_encoding_waves(std::span<u64> items, Body body) {
  std::array<u32, encoding_wave> runs;
  for (u64 first = 0; first < items.size(); first += encoding_wave) {
    const u64 count = std::min(encoding_wave, items.size() - first);
    body(items.subspan(first, count), std::span(runs).first(count));
  }
}

double lg(double value) { return std::log2(std::max(value, 1.0)); }

}  // namespace

/// A permutation taken apart for one encoder, which tells much about its size before it is built.
class Encoding::Plan {
 public:
  Plan(std::span<const u64> values, const PermutationOptions& options, std::span<const u64> cuts)
      : values_(values), options_(options), elements_(static_cast<double>(values.size())) {
    if (options.encoder == PermutationEncoder::packed) return;
    if (options.encoder == PermutationEncoder::shuffled) {
      shuffle_ = options.monotone ? monotone_sequences(values) : upsequences(values);
      lengths_ = shuffle_.lengths();
      entropy_ = entropy(lengths_);
      return;
    }
    const bool strict = options.encoder == PermutationEncoder::strict;
    if (options.monotone) {
      reversed_.assign(values.begin(), values.end());
      const std::vector<u64> stretches = monotone_run_lengths(values, strict);
      reversals_ = Reversals(reversed_, stretches);
      monotone_runs_ = static_cast<double>(stretches.size());
      values_ = reversed_;
    }
    lengths_ = run_lengths(values_, cuts);
    if (strict) {
      const StrictPartition partition(values_, lengths_);
      elements_ = static_cast<double>(partition.starts.size() - 1);
      entropy_ = entropy(partition.per_run);
    } else {
      entropy_ = entropy(lengths_);
    }
  }

  /// The bits that the encoder cannot do without: the entropy of its merges, and a number for each run.
  [[nodiscard]] double least_bits() const {
    const auto parts = static_cast<double>(lengths_.size());
    return (options_.encoder == PermutationEncoder::shuffled ? 2 : 1) *
           (elements_ * entropy_ + parts * lg(parts));
  }

  /// See `EncoderSize::bound`.
  [[nodiscard]] double bound() const {
    const auto n = static_cast<double>(values_.size());
    const auto parts = static_cast<double>(lengths_.size());
    const double tau = elements_;
    const double heads = 2 * tau * lg(n / std::max(tau, 1.0)) + tau;
    const double directions = monotone_runs_ * lg(n);
    const bool balanced = options_.shape == TreeShape::balanced;
    switch (options_.encoder) {
      case PermutationEncoder::runs:
        return directions +
               (balanced ? n * std::ceil(lg(parts)) + lg(n) : n * (2 + entropy_) + parts * lg(n));
      case PermutationEncoder::strict:
        return directions + heads +
               (balanced ? tau * std::ceil(lg(parts)) : tau * entropy_ + parts * lg(tau));
      case PermutationEncoder::shuffled:
        return balanced ? 2 * n * lg(parts) + parts * (1 + lg(n / std::max(parts, 1.0)))
                        : 2 * n * (1 + entropy_) + parts * lg(n);
      default: return n * std::ceil(lg(n));
    }
  }

  Encoding build() && {
    Encoding encoding;
    encoding.reversals_ = reversals_;
    // The wide layouts would take every core, for the least part of the work.
    const ThreadLimit one_thread(1);
    switch (options_.encoder) {
      case PermutationEncoder::runs:
        encoding.layout_ = Runs(run_labels(values_, lengths_), lengths_.size(), options_.shape);
        break;
      case PermutationEncoder::strict:
        encoding.layout_ = StrictRuns(values_, lengths_, options_.shape);
        break;
      case PermutationEncoder::shuffled:
        encoding.layout_ = Shuffled(values_, std::move(shuffle_), options_.shape);
        break;
      default: encoding.layout_ = PackedPermutation(PackedInts(values_));
    }
    return encoding;
  }

 private:
  std::span<const u64> values_;
  PermutationOptions options_;
  std::vector<u64> reversed_;
  Reversals reversals_;
  Shuffle shuffle_;
  std::vector<u64> lengths_;
  double elements_;  ///< What the tree merges: n values, or τ heads.
  double entropy_ = 0;
  double monotone_runs_ = 0;
};

Encoding::Encoding(std::span<const u64> values, const PermutationOptions& options,
                   std::span<const u64> cuts) {
  if (options.encoder != PermutationEncoder::automatic) {
    *this = Plan(values, options, cuts).build();
    return;
  }
  double best_bits = INFINITY;
  const auto consider = [&](Plan&& plan) {
    if (plan.least_bits() >= best_bits) return;
    Encoding built = std::move(plan).build();
    const double bits = 8 * static_cast<double>(stored_bytes(built));
    if (bits >= best_bits) return;
    best_bits = bits;
    *this = std::move(built);
  };
  for (const PermutationEncoder encoder : every_encoder) {
    if (!cuts.empty() && encoder != PermutationEncoder::runs && encoder != PermutationEncoder::strict)
      continue;
    consider(Plan(values, {encoder, options.shape, false}, cuts));
    if (options.monotone && encoder != PermutationEncoder::packed)
      consider(Plan(values, {encoder, options.shape, true}, cuts));
  }
}

std::vector<EncoderSize> Encoding::measure_all(std::span<const u64> values, TreeShape shape, bool monotone) {
  std::vector<EncoderSize> sizes;
  for (const PermutationEncoder encoder : every_encoder) {
    Plan plan(values, {encoder, shape, monotone}, {});
    const auto bound = static_cast<u64>(std::ceil(plan.bound()));
    sizes.push_back({encoder, 8 * stored_bytes(std::move(plan).build()), bound});
  }
  std::ranges::sort(sizes, {}, &EncoderSize::encoder);
  return sizes;
}

u64 Encoding::size() const {
  return std::visit([](const auto& layout) { return layout.size(); }, layout_);
}

void Encoding::apply(std::span<u64> positions) const {
  in_encoding_waves(positions, [&](std::span<u64> wave, std::span<u32> runs) {
    reversals_.mirror(wave);
    std::visit([&](const auto& layout) { layout.apply(wave, runs); }, layout_);
  });
}

void Encoding::invert(std::span<u64> values) const {
  in_encoding_waves(values, [&](std::span<u64> wave, std::span<u32> runs) {
    std::visit([&](const auto& layout) { layout.invert(wave, runs); }, layout_);
    reversals_.mirror(wave);
  });
}

void Encoding::invert_range(u64 first, std::span<u64> positions) const {
  const auto* runs = std::get_if<Runs>(&layout_);
  if (runs == nullptr) {
    std::iota(positions.begin(), positions.end(), first);
    invert(positions);
    return;
  }
  constexpr u64 block = u64{1} << 16;
  for (u64 done = 0; done < positions.size(); done += block)
    runs->invert_range(first + done, positions.subspan(done, std::min(block, positions.size() - done)));
  reversals_.mirror(positions);
}

void Encoding::fields(Archive& archive) {
  archive.field("reversals", reversals_);
  archive.field("encoder", layout_);
  archive.require(reversals_.suits(size()), "has parts of different sizes");
}

}  // namespace psidx::detail
