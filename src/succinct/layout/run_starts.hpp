#pragma once

#include "store/archive.hpp"
#include "succinct/bits/labels.hpp"

namespace psidx::detail {

/// Where each of a permutation's few runs lies. Runs may be empty.
class RunStarts {
 public:
  RunStarts() = default;
  explicit RunStarts(std::span<const u64> lengths);

  [[nodiscard]] u64 size() const { return size_; }
  [[nodiscard]] u32 count() const { return static_cast<u32>(starts_.size() - 1); }
  [[nodiscard]] Range operator[](u32 run) const { return {starts_[run], starts_[run + 1]}; }

  /// The run that holds `position`; the last, if none does.
  [[nodiscard]] u32 run_at(u64 position) const {
    u32 run = 0;
    for (u32 left = count(); left > 1; left -= left / 2)
      run += starts_[run + left / 2] <= position ? left / 2 : 0;
    return run;
  }

  /// Brings a range, be it an argument or made from damaged bytes, within the permutation.
  [[nodiscard]] Range clamp(Range range) const {
    const u64 end = std::min(range.end, size_);
    return {std::min(range.begin, end), end};
  }
  [[nodiscard]] u64 clamp(u64 position) const { return std::min(position, last_); }

  void fields(Archive& archive);

 private:
  void note_size();

  Array<u64> starts_;
  u64 size_ = 0;
  u64 last_ = 0;
};

/// The base of the layouts that keep a table of their runs.
class FewRuns {
 public:
  [[nodiscard]] u64 size() const { return runs_.size(); }
  [[nodiscard]] u32 run_count() const { return runs_.count(); }
  [[nodiscard]] Range run(u32 index) const { return runs_[index]; }

 protected:
  RunStarts runs_;
};

}  // namespace psidx::detail
