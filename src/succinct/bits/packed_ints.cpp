#include "succinct/bits/packed_ints.hpp"

namespace psidx::detail {

PackedInts::PackedInts(std::span<const u64> values) {
  Builder builder(values.empty() ? 0 : bits_for(*std::ranges::max_element(values)));
  for (const u64 value : values) builder.push_back(value);
  *this = std::move(builder).finish();
}

void PackedInts::fields(Archive& archive) {
  archive.field("size", size_);
  archive.field("width", width_);
  archive.field("words", words_);
  archive.require(size_ <= 16 * max_size && width_ <= max_width && words_.size() * 64 >= size_ * width_,
                  "has too few words for its integers");
}

}  // namespace psidx::detail
