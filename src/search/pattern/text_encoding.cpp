#include "search/pattern/text_encoding.hpp"

#include <algorithm>

namespace psidx::detail {
namespace {

/// How many bytes of the text lie between the two, which count too.
u64 count_bytes_between(const Collection& collection, u32 least, u32 most) {
  u64 count = 0;
  for (const Collection::Member& member : collection.members()) {
    const Csa& csa = member.shard.csa;
    for (u32 byte = least; byte <= most; ++byte) {
      const Symbol symbol = csa.alphabet().symbol(static_cast<char>(byte));
      if (symbol != terminator) count += csa.psi().run(symbol).size();
    }
  }
  return count;
}

}  // namespace

bool is_of_bytes(const Collection& collection) {
  const auto members = collection.members();
  const auto& recipe = members.front().shard.recipe;
  return recipe && recipe->options().format == InputFormat::bytes;
}

bool holds_wide_characters(const Collection& collection) {
  return count_bytes_between(collection, 0x80, 0xbf) > 0 && count_bytes_between(collection, 0xc2, 0xf4) > 0 &&
         !is_of_bytes(collection);
}

bool holds_only_utf8(const Collection& collection) {
  const auto count = [&](u32 least, u32 most) { return count_bytes_between(collection, least, most); };
  return count(0xc0, 0xc1) + count(0xf5, 0xff) == 0 &&
         count(0x80, 0xbf) == count(0xc2, 0xf4) + count(0xe0, 0xf4) + count(0xf0, 0xf4) &&
         !is_of_bytes(collection);
}

}  // namespace psidx::detail
