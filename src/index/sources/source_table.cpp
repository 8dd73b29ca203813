#include "index/sources/source_table.hpp"

#include <array>
#include <bit>

#include "base/varint.hpp"

namespace psidx::detail {
namespace {

/// An item starts with the kind of its source, and these bits above it.
constexpr u64 source_kind_bits = 3;
constexpr u64 among_text_bit = 4;
constexpr u64 digest_bit = 8;
constexpr u64 path_bit = 16;
constexpr u64 rank_bit = 32;

void append_sized(std::string& item, std::string_view bytes) {
  append_varint(item, bytes.size());
  item += bytes;
}

std::string take_sized(std::string_view& item) {
  const u64 size = take_varint(item);
  return std::string(take_bytes(item, size));
}

std::string source_item(const SourceEntry& entry, u64 number, std::string_view name) {
  const bool has_path = entry.path != name;
  std::string item;
  append_varint(item, static_cast<u64>(entry.kind) | (entry.is_among_text ? among_text_bit : 0) |
                          (entry.digest ? digest_bit : 0) | (has_path ? path_bit : 0) |
                          (entry.rank != number ? rank_bit : 0));
  for (const u64 value : {static_cast<u64>(entry.format), entry.input_size, entry.skipped})
    append_varint(item, value);
  append_sized(item, entry.recipe);
  if (has_path) append_sized(item, entry.path);
  if (entry.rank != number) append_varint(item, entry.rank);
  if (entry.digest) {
    append_varint(item, entry.digest->size);
    const auto hash = std::bit_cast<std::array<char, 8>>(entry.digest->hash);
    item.append(hash.data(), hash.size());
  }
  return item;
}

bool are_named_as_records(std::span<const SourceEntry> entries, const Names& records) {
  if (entries.size() != records.size()) return false;
  Names::Reader names(records);
  for (u64 i = 0; i < entries.size(); ++i) {
    if (entries[i].records != 1 || entries[i].path != names.given_name(i) ||
        entries[i].name() != entries[i].path)
      return false;
  }
  return true;
}

}  // namespace

SourceTable::SourceTable(std::span<const SourceEntry> entries, std::span<const StoredInput> inputs,
                         const Names& records)
    : input_count_(inputs.size()) {
  const bool has_names = !are_named_as_records(entries, records);
  SparseSet::Builder starts(records.size() + 1, entries.size());
  Names::Builder names;
  Headers::Builder details;
  u64 start = 0;
  for (u64 number = 0; number < entries.size(); ++number) {
    const std::string name = entries[number].name();
    starts.push_back(start);
    start = std::min(start + entries[number].records, records.size());
    if (has_names) names.add(name);
    details.add({}, source_item(entries[number], number, name));
  }
  for (const auto& [path, recipe] : inputs) {
    std::string item;
    append_sized(item, recipe);
    details.add({}, item + path);
  }
  starts_ = std::move(starts).finish();
  if (has_names) names_ = std::move(names).finish();
  details_ = std::move(details).finish();
}

SourceEntry SourceTable::Reader::entry(u64 source) {
  const std::string stored = details_.header(source, {});
  std::string_view item = stored;
  const u64 flags = take_varint(item);
  SourceEntry entry;
  entry.kind = std::min(static_cast<SourceKind>(flags & source_kind_bits), SourceKind::pipe);
  entry.is_among_text = (flags & among_text_bit) != 0;
  entry.format = static_cast<InputFormat>(static_cast<u8>(take_varint(item)));
  entry.input_size = take_varint(item);
  entry.skipped = take_varint(item);
  entry.recipe = take_sized(item);
  entry.path = (flags & path_bit) != 0 ? take_sized(item) : std::string(names_.given_name(source));
  entry.rank = (flags & rank_bit) != 0 ? take_varint(item) : source;
  if ((flags & digest_bit) != 0) {
    const u64 size = take_varint(item);
    std::array<char, 8> hash{};
    item.copy(hash.data(), hash.size());
    entry.digest = {size, std::bit_cast<u64>(hash)};
  }
  const u64 first = table_->first_record(source);
  entry.records = std::max(table_->first_record(source + 1), first) - first;
  return entry;
}

std::vector<StoredInput> SourceTable::Reader::inputs() {
  std::vector<StoredInput> all;
  while (all.size() < table_->input_count_) {
    const std::string stored = details_.header(table_->size() + all.size(), {});
    if (stored.empty()) break;  // The table is damaged.
    std::string_view item = stored;
    std::string recipe = take_sized(item);
    all.push_back({std::string(item), std::move(recipe)});
  }
  return all;
}

void SourceTable::fields(Archive& archive) {
  archive.field("starts", starts_);
  archive.field("names", names_);
  archive.field("details", details_);
  archive.field("input_count", input_count_);
  archive.require(starts_.universe() > 0 && (size() > 0 || record_count() == 0), "has records of no source");
  archive.require(size() == (names_ ? names_->size() : record_count()), "has not one name for each source");
}

}  // namespace psidx::detail
