#include "runs/strict_runs.hpp"

#include <optional>

#include "runs/narrow_stepwise.hpp"
#include "runs/plain_runs.hpp"
#include "runs/runs_builder.hpp"

namespace psidx::detail {

StrictRuns::StrictRuns(const LabelSource& labels, Cutting cutting) {
  std::optional<RunBlocks::Builder> kept;
  std::optional<Runs::Builder> cut;
  {
    const LabelSample sample(labels);
    if (cutting != Cutting::cut) kept.emplace(labels.counts, sample);
    if (cutting != Cutting::keep) cut.emplace(labels.counts, sample);
  }
  const auto encode_with = [&](auto& builder) {
    strict_run_count_ = encode_chunks(
        labels, [&](u64 first, std::span<Label> chunk) { return builder.encode(first, chunk); });
    layout_ = std::move(builder).finish();
  };
  if (kept && (!cut || kept->bits_per_value() < cut->bits_per_value())) {
    encode_with(*kept);
  } else if (cut) {
    encode_with(*cut);
  }
}

StrictRuns::StrictRuns(std::span<const u64> values, std::span<const u64> run_lengths, TreeShape shape) {
  const HeadSets heads(values, run_lengths, shape);
  strict_run_count_ = heads.strict_run_count();
  layout_ = heads;
  if (shape == TreeShape::balanced || values.empty() || run_lengths.size() > max_label_count) return;
  const std::vector<u32> labels = run_labels(values, run_lengths);
  StrictRuns blocked(label_source(labels, run_lengths), Cutting::keep);
  if (stored_bytes(blocked) < stored_bytes(*this)) *this = std::move(blocked);
}

u64 StrictRuns::size() const {
  return std::visit([](const auto& layout) { return layout.size(); }, layout_);
}

u32 StrictRuns::run_count() const {
  return std::visit([](const auto& layout) { return layout.run_count(); }, layout_);
}

Range StrictRuns::run(u32 index) const {
  return std::visit([&](const auto& layout) { return layout.run(index); }, layout_);
}

void StrictRuns::apply(std::span<u64> positions, std::span<u32> runs) const {
  std::visit([&](const auto& layout) { layout.apply(positions, runs); }, layout_);
}

void StrictRuns::invert(std::span<u64> values, std::span<u32> runs) const {
  std::visit([&](const auto& layout) { layout.invert(values, runs); }, layout_);
}

void StrictRuns::narrow(std::span<Range> ranges, std::span<const u32> runs) const {
  std::visit([&](const auto& layout) { layout.narrow(ranges, runs); }, layout_);
}

void StrictRuns::narrow_along(std::span<Range> ranges, std::span<const std::string_view> strings,
                              const LabelsOfBytes& runs) const {
  const auto* cut = std::get_if<Runs>(&layout_);
  const FourRuns* four = cut == nullptr ? nullptr : cut->four_runs();
  if (four != nullptr && four->has_few_escapes()) {
    four->narrow_along(ranges, strings, runs);
  } else {
    narrow_stepwise(*this, ranges, strings, runs);
  }
}

void StrictRuns::branch(std::span<const Range> ranges, std::vector<Branch>& out) const {
  std::visit([&](const auto& layout) { layout.branch(ranges, out); }, layout_);
}

void StrictRuns::read_labels(u64 first, std::span<Label> out) const {
  std::visit([&](const auto& layout) { layout.read_labels(first, out); }, layout_);
}

void StrictRuns::fields(Archive& archive) {
  archive.field("strict_runs", strict_run_count_);
  archive.field("encoder", layout_);
}

}  // namespace psidx::detail
