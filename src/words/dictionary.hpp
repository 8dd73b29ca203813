#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "succinct/bits/packed_ints.hpp"

namespace psidx::detail {

/// Distinct strings in byte order, front-coded. A string's number is its rank.
///
/// An entry says how many bytes it shares with the string before, and gives the rest. Every 16th shares none,
/// so that a search can bisect those and then read one bucket.
///
/// Space: for English words, about 4 bytes each.
class Dictionary {
 public:
  Dictionary() = default;
  explicit Dictionary(std::span<const std::string_view> sorted);

  [[nodiscard]] u32 size() const { return size_; }
  /// Replaces `string` by the one of that number.
  void read(u32 number, std::string& string) const;
  [[nodiscard]] std::optional<u32> find(std::string_view sought) const;
  /// Whether any string starts with `start`.
  [[nodiscard]] bool has_start(std::string_view start) const;
  void for_each(const std::function<void(std::string_view)>& see) const;

  void fields(Archive& archive);

 private:
  [[nodiscard]] std::string_view entries_from(u64 bucket) const;
  /// The number of the first string that is not less than `sought`, or the size. It replaces `string`.
  u32 lower_bound(std::string_view sought, std::string& string) const;

  u32 size_ = 0;
  Array<char> entries_;
  PackedInts bucket_starts_;
};

}  // namespace psidx::detail
