#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "index/shard/manifest.hpp"
#include "index/shard/shard.hpp"
#include "index/sources/source_list.hpp"
#include "store/read_checker.hpp"
#include "store/stored_file.hpp"

namespace psidx::detail {

/// What stands behind an `Index`: one shard or more, whose records are numbered on from each to the next.
class Collection {
 public:
  struct Member {
    StoredFile file;
    Shard shard;
    u64 first_record = 0;
  };

  /// A record, by its shard's place in `members()` and its number there.
  struct Place {
    u64 member = 0;
    u64 record = 0;
  };

  /// An index file, or a folder of them with a manifest. The manifest is checked. The shards are handed to
  /// `checker()` if `is_checked`, and are otherwise left to the caller.
  explicit Collection(std::filesystem::path path, bool is_checked = false);
  /// An index that has no path: a `StoredFile` of a `file_image`.
  explicit Collection(const StoredFile& file);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  /// Never empty.
  [[nodiscard]] std::span<const Member> members() const { return *members_; }
  /// The manifest, if there is one, and then the shards.
  [[nodiscard]] std::vector<const StoredFile*> files() const;
  /// The checksum in the first file's header, which covers all that the collection holds.
  [[nodiscard]] u64 fingerprint() const { return files().front()->header().checksum; }
  [[nodiscard]] Content content() const { return content_; }
  [[nodiscard]] u64 record_count() const { return record_count_; }

  [[nodiscard]] ReadChecker& checker() const { return *checker_; }

  /// The same collection, whose searches look only at the shards that hold these records.
  [[nodiscard]] Collection part(Range records) const;
  [[nodiscard]] bool is_part() const { return is_part_; }
  [[nodiscard]] Range searched_records() const { return searched_records_; }
  /// Their places in `members()`.
  [[nodiscard]] Range searched_places() const { return searched_places_; }
  [[nodiscard]] std::span<const Member> searched_members() const {
    return members().subspan(searched_places_.begin, searched_places_.size());
  }

  /// Throws ArgumentError if there is no such record.
  [[nodiscard]] Place place_of(u64 record) const;
  [[nodiscard]] u64 length(u64 record) const;
  /// Names as the whole collection has them: a shard's own may be taken in an earlier shard.
  [[nodiscard]] std::string name(u64 record) const;
  [[nodiscard]] std::optional<u64> find(std::string_view name) const;
  [[nodiscard]] std::vector<Record> records(u64 first, u64 count) const;
  /// Gathered by the first call.
  [[nodiscard]] const SourceList& sources() const;
  /// What messages call the index.
  [[nodiscard]] std::string title() const {
    return path_.empty() ? members().front().file.name() : path_.string();
  }

  /// Announces so many searches, or hits to locate, which decides how files get read and checked.
  void expect_work(u64 items) const;

  /// Throws ArgumentError unless the content is DNA.
  void require_strands() const;
  /// Throws an ArgumentError that starts with the index's name.
  [[noreturn]] void refuse(const Message& cause) const;

 private:
  struct LazySources {
    std::mutex mutex;
    std::unique_ptr<const SourceList> list;
  };

  void open_folder();
  void add_member(const StoredFile& file);

  std::filesystem::path path_;
  bool is_checked_ = false;
  std::shared_ptr<ReadChecker> checker_ = std::make_shared<ReadChecker>();
  std::optional<StoredFile> manifest_file_;
  Renamings renamings_;
  /// Parts share them.
  std::shared_ptr<std::vector<Member>> members_ = std::make_shared<std::vector<Member>>();
  std::shared_ptr<LazySources> sources_ = std::make_shared<LazySources>();
  Content content_ = Content::text;
  u64 record_count_ = 0;
  bool is_part_ = false;
  Range searched_records_;
  Range searched_places_;
};

}  // namespace psidx::detail
