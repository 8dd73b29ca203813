#pragma once

/// Every layout that the encoders list, so that a new one is tested without being named again.

#include <numeric>

#include "succinct/run_length/run_bitmaps_builder.hpp"
#include "succinct/runs/layout_chooser.hpp"
#include "succinct/runs/strict_runs.hpp"

namespace psidx::test {

struct NamedLayout {
  std::string_view name;
  /// Whether it can hold runs of these lengths, and is meant for them.
  std::function<bool(std::span<const detail::u64>)> suits;
  std::function<detail::StrictRuns(const detail::LabelSource&)> encode;

  /// These two have no lines, blocks or chunks of their own, and are slow with few runs.
  [[nodiscard]] bool is_for_many_runs() const {
    return name == detail::MergeTree::name() || name == detail::HeadSets::name();
  }
};

template <class L>
detail::StrictRuns encode_as(const detail::LabelSource& source) {
  using namespace detail;
  if constexpr (requires { typename L::Builder; }) {
    LayoutChooser<StrictRuns> chooser(source);
    chooser.consider<L>();
    chooser.encode();
    return chooser.finish();
  } else {
    std::vector<Label> labels(source.size());
    if (!labels.empty()) source.read(0, labels);
    if constexpr (std::same_as<L, MergeTree>) {
      return StrictRuns(Runs(L(std::vector<u32>(labels.begin(), labels.end()), source.counts.size())));
    } else {
      std::vector<u64> values(labels.size());
      std::iota(values.begin(), values.end(), 0);
      std::ranges::stable_sort(values, {}, [&](u64 value) { return labels[value]; });
      return StrictRuns(L(values, source.counts, TreeShape::hu_tucker));
    }
  }
}

template <class... Layouts>
void list_layouts(const detail::OneOf<Layouts...>& /*encoder*/, std::vector<NamedLayout>& out) {
  const auto add = [&]<class L>(const L& layout) {
    if constexpr (std::same_as<L, detail::Runs>) {
      list_layouts(layout, out);
    } else if constexpr (requires { &L::Builder::suits; }) {
      out.push_back({L::name(), L::Builder::suits, encode_as<L>});
    } else {
      out.push_back({L::name(), [](auto /*lengths*/) { return true; }, encode_as<L>});
    }
  };
  (add(Layouts()), ...);
}

inline std::vector<NamedLayout> every_layout() {
  std::vector<NamedLayout> layouts;
  list_layouts(detail::StrictRuns(), layouts);
  return layouts;
}

}  // namespace psidx::test
