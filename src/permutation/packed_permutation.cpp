#include "permutation/packed_permutation.hpp"

#include <vector>

#include "bits/pipeline.hpp"

namespace psidx::detail {

PackedPermutation::PackedPermutation(std::span<const u64> values) : values_(values) {
  std::vector<std::pair<u64, u64>> shortcuts;
  std::vector<bool> seen(values.size());
  for (u64 start = 0; start < values.size(); ++start) {
    u64 previous = start;
    for (u64 element = start, step = 0; !seen[element]; element = values[element], ++step) {
      seen[element] = true;
      if (step > 0 && step % shortcut_step == 0)
        shortcuts.emplace_back(element, std::exchange(previous, element));
    }
    if (previous != start) shortcuts.emplace_back(start, previous);
  }
  std::ranges::sort(shortcuts);

  std::vector<u64> sources;
  PackedInts::Builder targets(values_.width());
  for (const auto& [source, target] : shortcuts) {
    sources.push_back(source);
    targets.push_back(target);
  }
  has_shortcut_ = BitVector(values.size(), sources);
  shortcuts_ = std::move(targets).finish();
}

void PackedPermutation::apply(std::span<u64> positions, std::span<u32> /*runs*/) const {
  pipeline(
      positions.size(), [&](u64 i) { values_.prefetch(positions[i]); },
      [&](u64 i) { positions[i] = at(positions[i]); });
}

void PackedPermutation::invert(std::span<u64> values, std::span<u32> /*runs*/) const {
  struct Walk {
    u64* answer;
    u64 element;
    bool went_back;
  };
  with_kernel([&](auto /*isa*/) PSIDX_INLINE {
    std::array<Walk, 64> walks;
    for (u64 first = 0; first < values.size(); first += walks.size()) {
      u64 count = std::min(walks.size(), values.size() - first);
      for (u64 i = 0; i < count; ++i) walks[i] = {&values[first + i], values[first + i], false};
      for (u64 step = 0; count > 0 && step < shortcut_step + 2; ++step) {
        for (Walk walk : std::span(walks).first(std::exchange(count, 0))) {
          u64 next = at(walk.element);
          if (next == *walk.answer) {
            *walk.answer = walk.element;
            continue;
          }
          if (!walk.went_back && has_shortcut_[walk.element]) {
            next = std::min(shortcuts_[has_shortcut_.rank(walk.element)], size() - 1);
            walk.went_back = true;
          }
          values_.prefetch(next);
          has_shortcut_.prefetch_rank(walk.went_back ? 0 : next);
          walks[count++] = {walk.answer, next, walk.went_back};
        }
      }
    }
  });
}

void PackedPermutation::fields(Archive& archive) {
  archive.field("values", values_);
  archive.field("has_shortcut", has_shortcut_);
  archive.field("shortcuts", shortcuts_);
  archive.require(has_shortcut_.size() == size(), "has parts of different sizes");
}

}  // namespace psidx::detail
