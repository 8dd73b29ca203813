#include "fuzz/damage.hpp"

#include <algorithm>
#include <cstring>
#include <span>
#include <vector>

#include "support/stored_image.hpp"

namespace psidx::fuzz {
namespace {

using detail::load;
using detail::TableEntry;
using detail::u16;
using detail::u32;
using detail::u64;
using detail::u8;

struct Edit {
  u8 entry;
  u8 action;
  u16 place;
  u32 value;
};
static_assert(sizeof(Edit) == edit_bytes);

u64 edited(u64 old, const Edit& edit) {
  switch (edit.action % 8) {
    case 0: return old ^ (u64{1} << (edit.value % 64));
    case 1: return old + 1 + (edit.value % 64);
    case 2: return old - 1 - (edit.value % 64);
    case 3: return edit.value % 256;
    case 4: return edit.value;
    case 5: return ~u64{edit.value % 256};
    case 6: return old ^ (u64{edit.value % 256} << (edit.value / 256 % 57));
    default: return edit.value * 0x9e37'79b9'7f4a'7c15;
  }
}

/// Changes one word of 1, 2, 4 or 8 bytes, or all from it on.
void edit_section(std::span<char> section, const Edit& edit) {
  const std::size_t width = std::size_t{1} << (edit.action / 8 % 4);
  const std::size_t words = section.size() / width;
  if (words == 0) return;
  const std::size_t first = edit.place % words;
  const std::size_t last = edit.action / 32 == 6 ? words : first + 1;
  for (std::size_t at = first; at < last; ++at) {
    u64 word = 0;
    std::memcpy(&word, &section[at * width], width);
    word = edited(word, edit);
    std::memcpy(&section[at * width], &word, width);
  }
}

}  // namespace

std::string damaged(std::string file, std::string_view edits) {
  const std::vector<TableEntry> sound = test::table_of(file);
  std::vector<TableEntry> table = sound;

  for (; edits.size() >= edit_bytes; edits.remove_prefix(edit_bytes)) {
    const auto edit = load<Edit>(edits.data());
    const std::size_t entry = edit.entry % table.size();
    if (!sound[entry].is_section || edit.action / 32 == 7) {
      table[entry].value = edited(table[entry].value, edit);
    } else {
      edit_section(std::span(file).subspan(sound[entry].offset, sound[entry].value), edit);
    }
  }

  return test::with_table(file, table);
}

}  // namespace psidx::fuzz
