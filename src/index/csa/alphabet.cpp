#include "index/csa/alphabet.hpp"

namespace psidx::detail {

Alphabet::Alphabet(const std::bitset<256>& bytes) {
  Buffer<u8> present;
  for (u32 value = 0; value < bytes.size(); ++value) {
    if (bytes[value]) present.push_back(static_cast<u8>(value));
  }
  bytes_ = Array<u8>(std::move(present));
  number_bytes();
}

void Alphabet::number_bytes() {
  symbols_.fill(no_label);
  for (u64 i = 0; i < bytes_.size(); ++i) {
    symbols_[bytes_[i]] = static_cast<u16>(i + 1);
    bytes_of_symbols_[i + 1] = static_cast<char>(bytes_[i]);
  }
}

void Alphabet::fields(Archive& archive) {
  archive.field("bytes", bytes_);
  archive.require(std::ranges::adjacent_find(bytes_, std::greater_equal()) == bytes_.end(),
                  "does not ascend");
  number_bytes();
}

}  // namespace psidx::detail
