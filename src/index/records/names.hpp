#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "psidx/input/notice.hpp"
#include "succinct/bits/packed_ints.hpp"

namespace psidx::detail {

/// Distinct names, compressed, found by number or by name.
///
/// A name is stored as a patch to the one before: stretches to keep and bytes to write over it. That is front
/// coding, but it also saves what follows a field that differs, as in the names of reads and accessions.
/// Every 16th name starts afresh. A hash table of numbers, three quarters full, leads back from a name.
///
/// Space: the patches, and 4/3 (lg n + 6) bits a name. Time: up to 16 patches, either way.
class Names {
  /// A name, as the patches so far have left it.
  struct Patched {
    std::string name;
    bool is_renamed = false;

    /// Takes `count` patches from the front of `patches`.
    void apply(std::string_view& patches, u64 count);
  };

 public:
  class Builder {
   public:
    /// Adds `given`, or if that is taken, the first free one of given~2, given~3... Returns the one added,
    /// which lasts until the next call.
    std::string_view add(std::string_view given);
    /// Adds a name that another builder has made distinct.
    void add_settled(std::string_view name, bool is_renamed);

    [[nodiscard]] u64 size() const { return size_; }
    [[nodiscard]] u64 bytes() const {
      constexpr u64 per_suffix = 128;
      return patches_.size() + 8 * block_starts_.size() + table_.size() * (bits_for(capacity_) + 8) / 8 +
             per_suffix * next_suffixes_.size();
    }
    /// Leaves what has been renamed so far out of `warn_of_renaming`.
    void forget_renaming() { renamed_count_ = 0; }
    /// One warning, if any name was taken.
    void warn_of_renaming(const NoticeHandler& on_notice) const;
    Names finish() &&;

   private:
    bool add_if_free(std::string_view name, bool is_renamed);
    void append_patch(std::string_view name, bool is_renamed);
    void rehash(u64 capacity);

    u64 size_ = 0;
    u64 capacity_ = 0;
    Buffer<char> patches_;
    Buffer<u64> block_starts_;
    PackedInts::Builder table_{0};
    std::string last_;
    Patched probed_;
    /// Only for the names that are repeated often, so that trying their suffixes is not quadratic.
    std::unordered_map<std::string, u64> next_suffixes_;
    u64 renamed_count_ = 0;
    std::string first_renamed_;
  };

  /// Reads names by number, at one patch each if they come in order. Its views last until the next call.
  class Reader {
   public:
    explicit Reader(const Names& names) : names_(&names) {}

    std::string_view name(u64 number);
    /// The name as it was given, without the suffix that made it distinct.
    std::string_view given_name(u64 number);

   private:
    const Names* names_;
    Patched current_;
    std::string_view unread_;
    u64 next_ = 0;
  };

  [[nodiscard]] u64 size() const { return size_; }
  [[nodiscard]] std::string name(u64 number) const { return std::string(Reader(*this).name(number)); }
  [[nodiscard]] std::optional<u64> find(std::string_view name) const;
  /// Whether any name got a suffix. It reads them all.
  [[nodiscard]] bool has_repeats() const;

  void fields(Archive& archive);

 private:
  u64 size_ = 0;
  Array<char> patches_;
  PackedInts block_starts_;
  PackedInts table_;
};

}  // namespace psidx::detail
