#include "words/dictionary.hpp"

#include "base/varint.hpp"

namespace psidx::detail {
namespace {

constexpr u32 strings_per_bucket = 16;

/// An entry's first byte holds its two lengths, four bits each. At this value, a varint adds to the length.
constexpr u64 long_length = 15;

struct DictionaryEntry {
  u64 shared = 0;
  std::string_view rest;

  void append_to(Buffer<char>& entries) const {
    entries.push_back(
        static_cast<char>(std::min(shared, long_length) << 4 | std::min<u64>(rest.size(), long_length)));
    for (const u64 length : {shared, u64{rest.size()}}) {
      if (length >= long_length) append_varint(entries, length - long_length);
    }
    entries.append(rest);
  }

  static DictionaryEntry take(std::string_view& entries) {
    if (entries.empty()) return {};
    const auto lengths = static_cast<u8>(take_bytes(entries, 1).front());
    const auto whole = [&](u64 length) {
      return length == long_length ? length + take_varint(entries) : length;
    };
    const u64 shared = whole(lengths >> 4);
    return {shared, take_bytes(entries, whole(lengths & 15))};
  }

  /// Turns the string before into this one.
  void apply(std::string& string) const {
    if (shared < string.size()) string.erase(shared);
    string.append(rest);
  }
};

}  // namespace

Dictionary::Dictionary(std::span<const std::string_view> sorted) : size_(static_cast<u32>(sorted.size())) {
  Buffer<char> entries;
  std::vector<u64> bucket_starts;
  for (u32 number = 0; number < size_; ++number) {
    const std::string_view string = sorted[number];
    u64 shared = 0;
    if (number % strings_per_bucket == 0) {
      bucket_starts.push_back(entries.size());
    } else {
      shared = std::ranges::mismatch(string, sorted[number - 1]).in1 - string.begin();
    }
    DictionaryEntry{shared, string.substr(shared)}.append_to(entries);
  }
  entries_ = Array<char>(std::move(entries));
  bucket_starts_ = PackedInts(bucket_starts);
}

std::string_view Dictionary::entries_from(u64 bucket) const {
  return bytes_from(entries_, bucket_starts_[bucket]);
}

void Dictionary::read(u32 number, std::string& string) const {
  std::string_view entries = entries_from(number / strings_per_bucket);
  string.clear();
  for (u32 i = 0; i <= number % strings_per_bucket; ++i) DictionaryEntry::take(entries).apply(string);
}

u32 Dictionary::lower_bound(std::string_view sought, std::string& string) const {
  Range buckets{0, bucket_starts_.size()};
  while (buckets.size() > 1) {
    const u64 middle = buckets.begin + buckets.size() / 2;
    std::string_view entries = entries_from(middle);
    (DictionaryEntry::take(entries).rest <= sought ? buckets.begin : buckets.end) = middle;
  }
  std::string_view entries = entries_from(buckets.begin);
  const u64 first = buckets.begin * strings_per_bucket;
  // It may be the first of the next bucket.
  for (u64 number = first; number < std::min<u64>(first + strings_per_bucket + 1, size_); ++number) {
    DictionaryEntry::take(entries).apply(string);
    if (string >= sought) return static_cast<u32>(number);
  }
  return size_;
}

std::optional<u32> Dictionary::find(std::string_view sought) const {
  std::string string;
  const u32 number = lower_bound(sought, string);
  return number < size_ && string == sought ? std::optional(number) : std::nullopt;
}

bool Dictionary::has_start(std::string_view start) const {
  std::string string;
  return lower_bound(start, string) < size_ && string.starts_with(start);
}

void Dictionary::for_each(const std::function<void(std::string_view)>& see) const {
  std::string_view entries = bytes_from(entries_, 0);
  std::string string;
  for (u32 number = 0; number < size_; ++number) {
    DictionaryEntry::take(entries).apply(string);
    see(string);
  }
}

void Dictionary::fields(Archive& archive) {
  archive.field("size", size_);
  archive.field("entries", entries_);
  archive.field("bucket_starts", bucket_starts_);
  archive.require(size_ <= entries_.size() && bucket_starts_.size() == ceil_div(size_, strings_per_bucket),
                  "has the wrong number of strings");
}

}  // namespace psidx::detail
