#include "index/records/names.hpp"

#include "base/varint.hpp"
#include "store/file_format.hpp"

namespace psidx::detail {
namespace {

constexpr u64 names_per_block = 16;

/// An entry of the table is 0, or a name's number plus one over the low bits of its hash.
constexpr u32 tag_bits = 6;

u64 hash_name(std::string_view name) { return checksum(std::as_bytes(std::span(name))); }

u64 table_entry(u64 number, u64 hash) { return (number + 1) << tag_bits | (hash & low_mask(tag_bits)); }

/// Linear probing: the slot of the number that `is_sought`, or else the first empty one. A damaged table may
/// have neither, and gives its size.
template <class Table, class IsSought>
u64 probe_names(const Table& table, u64 hash, IsSought is_sought) {
  if (table.size() == 0) return 0;
  u64 slot = (hash >> tag_bits) % table.size();
  for (u64 probes = 0; probes < table.size(); ++probes) {
    const u64 entry = table[slot];
    if (entry == 0) return slot;
    if (((entry ^ hash) & low_mask(tag_bits)) == 0 && is_sought((entry >> tag_bits) - 1)) return slot;
    slot = slot + 1 == table.size() ? 0 : slot + 1;
  }
  return table.size();
}

/// How many bytes from `offset` on are the same in both.
u64 agreement(std::string_view first, std::string_view second, u64 offset) {
  u64 end = offset;
  while (end < first.size() && end < second.size() && first[end] == second[end]) ++end;
  return end - offset;
}

}  // namespace

void Names::Patched::apply(std::string_view& patches, u64 count) {
  for (; count > 0; --count) {
    const u64 head = take_varint(patches);
    is_renamed = head % 2 == 1;
    u64 end = std::min<u64>(head / 2, name.size());
    for (bool more = true; more;) {
      const u64 piece = take_varint(patches);
      const std::string_view bytes = take_bytes(patches, piece / 2);
      if (end + bytes.size() > name.size()) name.resize(end + bytes.size());
      end += bytes.copy(name.data() + end, bytes.size());
      more = piece % 2 == 1;
      if (more) end += std::min<u64>(take_varint(patches), name.size() - end);
    }
    if (end < name.size()) name.erase(end);
  }
}

std::string_view Names::Builder::add(std::string_view given) {
  if (size_ == capacity_) rehash(2 * size_ + 64);
  if (add_if_free(given, false)) return last_;

  constexpr u64 often = 8;
  const std::string stem = std::string(given) + '~';
  const auto known = next_suffixes_.find(stem);
  u64 suffix = known == next_suffixes_.end() ? 2 : known->second;
  while (!add_if_free(stem + std::to_string(suffix), true)) ++suffix;
  if (suffix >= often) next_suffixes_[stem] = suffix + 1;
  if (renamed_count_++ == 0) first_renamed_ = last_;
  return last_;
}

void Names::Builder::add_settled(std::string_view name, bool is_renamed) {
  if (size_ == capacity_) rehash(2 * size_ + 64);
  if (!add_if_free(name, is_renamed)) add(name);
}

bool Names::Builder::add_if_free(std::string_view name, bool is_renamed) {
  const u64 hash = hash_name(name);
  const u64 slot = probe_names(table_, hash, [&](u64 number) {
    std::string_view patches = bytes_from(patches_, block_starts_[number / names_per_block]);
    probed_.apply(patches, number % names_per_block + 1);
    return probed_.name == name;
  });
  if (table_[slot] != 0) return false;
  table_.set(slot, table_entry(size_, hash));
  append_patch(name, is_renamed);
  return true;
}

void Names::Builder::append_patch(std::string_view name, bool is_renamed) {
  if (size_++ % names_per_block == 0) {
    block_starts_.push_back(patches_.size());
    last_.clear();
  }
  constexpr u64 worth_keeping = 3;
  u64 begin = agreement(name, last_, 0);
  append_varint(patches_, 2 * begin + (is_renamed ? 1 : 0));
  for (bool more = true; more;) {
    u64 end = begin;
    u64 kept = 0;
    while (end < name.size() && (kept = agreement(name, last_, end)) < worth_keeping) ++end;
    more = end < name.size();
    append_varint(patches_, 2 * (end - begin) + (more ? 1 : 0));
    patches_.append(name.substr(begin, end - begin));
    if (more) append_varint(patches_, kept);
    begin = end + kept;
  }
  last_ = name;
}

void Names::Builder::rehash(u64 capacity) {
  capacity_ = capacity;
  table_ = PackedInts::Builder(0);  // The old table goes first: the patches are all that the new one needs.
  table_ = PackedInts::Builder(bits_for(capacity) + tag_bits, capacity + capacity / 3 + 1);
  std::string_view patches = bytes_from(patches_, 0);
  for (u64 number = 0; number < size_; ++number) {
    probed_.apply(patches, 1);
    const u64 hash = hash_name(probed_.name);
    table_.set(probe_names(table_, hash, [](u64 /*number*/) { return false; }), table_entry(number, hash));
  }
}

void Names::Builder::warn_of_renaming(const NoticeHandler& on_notice) const {
  if (renamed_count_ == 0 || !on_notice) return;
  const std::string renaming =
      "'" + first_renamed_.substr(0, first_renamed_.rfind('~')) + "' is now '" + first_renamed_ + "'";
  on_notice(Severity::warning, renamed_count_ == 1
                                   ? "a record repeats an earlier name: the later " + renaming
                                   : std::to_string(renamed_count_) +
                                         " records repeat an earlier name, and got a suffix: the later " +
                                         renaming + ", and so on");
}

Names Names::Builder::finish() && {
  rehash(size_);
  Names names;
  names.size_ = size_;
  names.patches_ = Array<char>(std::move(patches_));
  names.block_starts_ = PackedInts(std::span<const u64>(block_starts_.data(), block_starts_.size()));
  names.table_ = std::move(table_).finish();
  return names;
}

std::string_view Names::Reader::name(u64 number) {
  const u64 block_first = number - number % names_per_block;
  if (next_ <= block_first || next_ > number + 1) {
    unread_ = bytes_from(names_->patches_, names_->block_starts_[number / names_per_block]);
    next_ = block_first;
  }
  current_.apply(unread_, number + 1 - next_);
  next_ = number + 1;
  return current_.name;
}

std::string_view Names::Reader::given_name(u64 number) {
  const std::string_view settled = name(number);
  return current_.is_renamed ? settled.substr(0, settled.rfind('~')) : settled;
}

std::optional<u64> Names::find(std::string_view name) const {
  std::optional<u64> found;
  Reader reader(*this);
  probe_names(table_, hash_name(name), [&](u64 number) {
    if (number < size_ && reader.name(number) == name) found = number;
    return found.has_value();
  });
  return found;
}

bool Names::has_repeats() const {
  Reader reader(*this);
  for (u64 number = 0; number < size_; ++number) {
    const u64 given_size = reader.given_name(number).size();
    if (given_size != reader.name(number).size()) return true;
  }
  return false;
}

void Names::fields(Archive& archive) {
  archive.field("size", size_);
  archive.field("patches", patches_);
  archive.field("block_starts", block_starts_);
  archive.field("table", table_);
  archive.require(size_ <= patches_.size() && block_starts_.size() == ceil_div(size_, names_per_block),
                  "has the wrong number of names");
  archive.require(table_.size() <= 2 * size_ + 1, "has too large a table");
}

}  // namespace psidx::detail
