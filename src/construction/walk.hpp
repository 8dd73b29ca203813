#pragma once

/// Walking a part from right to left by Ψ⁻¹, on hundreds of lanes at once, from its samples.

#include <functional>
#include <vector>

#include "construction/part.hpp"

namespace psidx::detail {

/// The `length` positions before `position`, whose row is known.
struct Leg {
  u64 position = 0;
  Row row = 0;
  u64 length = 0;
};

/// Legs that are walked side by side, on one thread. They are ordered longest first, so the lanes that are
/// still walking are always the first.
class Lanes {
 public:
  /// `ends` holds the position of each terminator of the text that the part belongs to.
  Lanes(const Part& part, std::span<const u64> ends, std::span<const Leg> legs, std::span<const u32> chosen);

  /// Moves each lane that has not finished one position left, and returns whether there was any.
  bool step();

  /// The lanes that took the last step; before the first, all of them.
  [[nodiscard]] u64 size() const { return walking_; }
  [[nodiscard]] u64 steps() const { return steps_; }
  [[nodiscard]] u32 leg_index(u64 lane) const { return chosen_[lane]; }
  [[nodiscard]] const Leg& leg(u64 lane) const { return legs_[chosen_[lane]]; }
  [[nodiscard]] std::span<const Row> rows() const { return {rows_.data(), walking_}; }
  /// The symbols that the rows start with, once a step has been taken.
  [[nodiscard]] std::span<const Symbol> symbols() const { return {symbols_.data(), walking_}; }

 private:
  static constexpr Row unknown = ~Row{0};

  Row row_of_next_terminator(u64 lane);

  const Part* part_;
  std::span<const u64> ends_;
  std::span<const Leg> legs_;
  std::span<const u32> chosen_;
  u64 walking_;
  u64 steps_ = 0;
  std::vector<Row> rows_;
  std::vector<Symbol> symbols_;
  /// The row of the terminator that each lane passed last.
  std::vector<Row> terminators_;
};

/// Long legs that cover a part but for its last position, in text order. Each ends where the one before
/// starts. The part's samples have not moved.
std::vector<Leg> divide_into_legs(const Part& part);

/// Deals the legs out to `Lanes`, and calls `walk` for each of those, in parallel.
void walk_legs(const Part& part, std::span<const u64> ends, std::span<const Leg> legs,
               const std::function<void(Lanes&)>& walk);

}  // namespace psidx::detail
