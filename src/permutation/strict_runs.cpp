#include "permutation/strict_runs.hpp"

#include <optional>

#include "permutation/runs_builder.hpp"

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

template <class Body>
decltype(auto) StrictRuns::visit(Body body) const {
  if (const auto* blocks = std::get_if<RunBlocks>(&layout_)) return body(*blocks);
  return std::get<Runs>(layout_).visit(body);
}

u64 StrictRuns::size() const {
  return visit([](const auto& layout) { return layout.runs().size(); });
}

u32 StrictRuns::run_count() const {
  return visit([](const auto& layout) { return layout.runs().count(); });
}

Range StrictRuns::run(u32 index) const {
  return visit([&](const auto& layout) { return layout.runs()[index]; });
}

void StrictRuns::apply(std::span<u64> positions, std::span<u32> runs) const {
  visit([&](const auto& layout) { layout.apply(positions, runs); });
}

void StrictRuns::invert(std::span<u64> values, std::span<u32> runs) const {
  visit([&](const auto& layout) { layout.invert(values, runs); });
}

void StrictRuns::narrow(std::span<Range> ranges, std::span<const u32> runs) const {
  visit([&](const auto& layout) { layout.narrow(ranges, runs); });
}

void StrictRuns::branch(std::span<const Range> ranges, std::vector<Branch>& out) const {
  visit([&](const auto& layout) { layout.branch(ranges, out); });
}

void StrictRuns::read_labels(u64 first, std::span<Label> out) const {
  visit([&](const auto& layout) { layout.read_labels(first, out); });
}

void StrictRuns::fields(Archive& archive) {
  archive.field("strict_runs", strict_run_count_);
  archive.field("encoder", layout_);
}

}  // namespace psidx::detail
