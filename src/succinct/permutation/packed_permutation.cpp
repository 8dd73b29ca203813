#include "succinct/permutation/packed_permutation.hpp"

#include "base/pipeline.hpp"
#include "base/progress_polling.hpp"

namespace psidx::detail {
namespace {

struct Shortcut {
  u64 source;
  u64 target;
};

/// Following one cycle would take a cache miss a step. So a walk starts at every multiple of a large
/// number, and the walks go side by side; the few cycles that have no such element come after.
class ShortcutFinder {
 public:
  ShortcutFinder(const PackedInts& values, u64 length)
      : values_(&values),
        length_(length),
        start_mask_(std::bit_ceil(32 * length) - 1),
        seen_(values.size() / 64 + 1) {}

  Buffer<Shortcut> run() && {
    std::array<Walk, 32> walks;
    u64 count = 0;
    PollCounter polling;
    for (u64 next = 0; next < values_->size() || count > 0;) {
      for (; count < walks.size() && next < values_->size(); next += start_mask_ + 1)
        walks[count++] = {next, next, next, 0};
      for (Walk walk : std::span(walks).first(std::exchange(count, 0))) {
        if (advance(walk)) walks[count++] = walk;
      }
      polling.step();
    }
    for (u64 start = 0; start < values_->size(); ++start) {
      Walk walk{start, start, start, 0};
      while (advance(walk)) continue;
      polling.step();
    }
    return std::move(shortcuts_);
  }

 private:
  struct Walk {
    u64 start;
    u64 element;
    /// Where the next shortcut will lead, and the steps since.
    u64 target;
    u64 steps;
  };

  [[nodiscard]] bool is_seen(u64 element) const { return (seen_[element / 64] >> element % 64 & 1) != 0; }

  /// Returns whether the walk goes on. It ends even if the values are no permutation.
  bool advance(Walk& walk) {
    if (is_seen(walk.element)) return false;
    if (walk.steps == length_) {
      shortcuts_.push_back({walk.element, std::exchange(walk.target, walk.element)});
      walk.steps = 0;
    }
    seen_[walk.element / 64] |= u64{1} << walk.element % 64;
    walk.element = std::min((*values_)[walk.element], values_->size() - 1);
    ++walk.steps;
    if ((walk.element & start_mask_) == 0 || walk.element == walk.start) {
      if (walk.target != walk.element) shortcuts_.push_back({walk.element, walk.target});
      return false;
    }
    values_->prefetch(walk.element);
    prefetch(&seen_[walk.element / 64]);
    return true;
  }

  const PackedInts* values_;
  u64 length_;
  u64 start_mask_;
  Buffer<u64> seen_;
  Buffer<Shortcut> shortcuts_;
};

}  // namespace

PackedPermutation::PackedPermutation(PackedInts values, u64 shortcut_length) : values_(std::move(values)) {
  assert(shortcut_length <= longest_shortcut);
  const Buffer<Shortcut> shortcuts = ShortcutFinder(values_, shortcut_length).run();
  const Buffer<u64> sources(size() / 64 + 1);
  for (const Shortcut& shortcut : shortcuts) sources[shortcut.source / 64] |= u64{1} << shortcut.source % 64;
  BitVector::Builder bits;
  for (u64 first = 0; first < size(); first += 64)
    bits.append(sources[first / 64], std::min<u64>(size() - first, 64));
  has_shortcut_ = std::move(bits).finish();

  PackedInts::Builder targets(values_.width(), shortcuts.size());
  with_kernel([&](auto /*isa*/) PSIDX_INLINE {
    for (const Shortcut& shortcut : shortcuts)
      targets.set(has_shortcut_.rank(shortcut.source), shortcut.target);
  });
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
      for (u64 i = 0; i < count; ++i) {
        walks[i] = {&values[first + i], values[first + i], false};
        values_.prefetch(walks[i].element);
        has_shortcut_.prefetch_rank(walks[i].element);
      }
      for (u64 step = 0; count > 0 && step < longest_shortcut + 2; ++step) {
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
