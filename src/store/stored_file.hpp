#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "psidx/error.hpp"
#include "store/archive.hpp"
#include "store/file_format.hpp"
#include "store/table.hpp"

namespace psidx::detail {

/// What was opened is no psidx file at all.
class ForeignFile : public FormatError {
 public:
  using FormatError::FormatError;
};

/// A psidx file of any kind, mapped. Opening checks the header and the table, and touches nothing else.
/// Structures read from it keep the mapping alive by themselves.
class StoredFile {
 public:
  explicit StoredFile(const std::filesystem::path& path);
  /// A file that is already in memory; `name` stands for its path in messages.
  StoredFile(Array<std::byte> image, std::string name);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::byte* data() const { return image_.data(); }
  [[nodiscard]] u64 size() const { return image_.size(); }
  [[nodiscard]] bool is_mapped() const { return is_mapped_; }
  [[nodiscard]] bool has_page_checksums() const { return header_.version >= 3; }
  /// The size without the page checksums.
  [[nodiscard]] u64 body_size() const { return has_page_checksums() ? header_.body_size : size(); }
  [[nodiscard]] const FileHeader& header() const { return header_; }
  /// Beside the sections, the header, the table, the padding and the page checksums make up `size()`.
  [[nodiscard]] const std::vector<TableEntry>& table() const { return *table_; }

  /// Maps the file's structure.
  template <Storable T>
  [[nodiscard]] T read(FileKind kind) const {
    Reader reader(*this, kind);
    T structure;
    structure.fields(reader);
    reader.refuse_unread_entries();
    return structure;
  }

  /// Checks every byte, and names the first damaged section.
  void verify(const OnBytes& on_bytes = {}) const;
  /// Checks these pages of the body, in a file that has page checksums.
  void verify_pages(std::span<const u64> pages) const;

 private:
  class Reader final : public Archive {
   public:
    Reader(const StoredFile& file, FileKind kind);

    [[nodiscard]] u32 version() const override { return file_->header_.version; }
    /// A required entry that no structure asked for would change the answers in a way that we cannot know.
    void refuse_unread_entries() const;

   private:
    void visit_number(const std::string& path, u64& value) override;
    bool visit_bytes(const std::string& path, Bytes& bytes) override;
    [[nodiscard]] bool holds(const std::string& path, bool structure_holds) const override;
    [[noreturn]] void fail(const std::string& path, std::string_view fault) const override;
    [[noreturn]] void fail_as_unknown(const std::string& path, std::string_view choice) const override;
    const TableEntry& take(const std::string& path, bool is_section);

    const StoredFile* file_;
    std::shared_ptr<const void> owner_;
    std::vector<bool> was_read_;
  };

  void check_header();
  void read_table();
  [[noreturn]] void refuse(const std::string& cause) const;
  [[noreturn]] void refuse_as_damaged(const std::string& fault) const;
  [[noreturn]] void refuse_as_newer(const std::string& novelty) const;

  std::string name_;
  Array<std::byte> image_;
  bool is_mapped_ = false;
  FileHeader header_;
  /// Shared, so that copies of a file are cheap.
  std::shared_ptr<const std::vector<TableEntry>> table_;
};

}  // namespace psidx::detail
