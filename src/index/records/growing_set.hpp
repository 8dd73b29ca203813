#pragma once

#include "base/varint.hpp"
#include "succinct/bits/sparse_set.hpp"

namespace psidx::detail {

/// Gathers a SparseSet whose size is not known beforehand, at a byte or two an element.
class GrowingSet {
 public:
  [[nodiscard]] u64 size() const { return size_; }
  /// One more than the largest element; 0 if there is none.
  [[nodiscard]] u64 end() const { return end_; }

  [[nodiscard]] u64 bytes() const { return gaps_.size(); }

  void push_back(u64 element) {
    assert(element >= end_);
    append_varint(gaps_, element - end_);
    end_ = element + 1;
    ++size_;
  }

  [[nodiscard]] SparseSet finish() const {
    SparseSet::Builder set(end_, size_);
    u64 next = 0;
    for (std::string_view gaps = bytes_from(gaps_, 0); !gaps.empty(); ++next) {
      next += take_varint(gaps);
      set.push_back(next);
    }
    return std::move(set).finish();
  }

 private:
  Buffer<char> gaps_;
  u64 size_ = 0;
  u64 end_ = 0;
};

}  // namespace psidx::detail
