#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "store/archive.hpp"
#include "store/file_format.hpp"

namespace psidx::detail {

/// A psidx file of any kind, mapped. Opening checks the header and the table, and touches nothing else.
/// Structures read from it keep the mapping alive by themselves.
class StoredFile {
 public:
  struct Section {
    std::string name;
    u64 bytes = 0;
  };

  explicit StoredFile(const std::filesystem::path& path);
  /// A file that is already in memory; `name` stands for its path in messages.
  StoredFile(Array<std::byte> image, std::string name);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] u64 size() const { return image_.size(); }
  [[nodiscard]] const FileHeader& header() const { return header_; }
  /// In file order. The header, the table and the padding make up the rest of `size()`.
  [[nodiscard]] std::vector<Section> sections() const;

  /// Maps the file's structure. If the file is of another kind, the error says which command reads it.
  template <Storable T>
  [[nodiscard]] T read(FileKind kind) const {
    Reader reader(*this, kind);
    T structure;
    structure.fields(reader);
    return structure;
  }

  /// Checks every byte, and names the first damaged section.
  void verify() const;

 private:
  class Reader final : public Archive {
   public:
    Reader(const StoredFile& file, FileKind kind);

   private:
    void visit_number(const std::string& path, u64& value) override;
    bool visit_bytes(const std::string& path, Bytes& bytes) override;
    [[noreturn]] void fail(const std::string& path, std::string_view fault) const override;
    [[nodiscard]] const TableEntry& entry(const std::string& path, bool is_number) const;

    const StoredFile* file_;
    std::shared_ptr<const void> owner_;
  };

  void check_header();
  void check_table();
  [[noreturn]] void refuse(const std::string& cause) const;
  [[noreturn]] void refuse_as_damaged(const std::string& fault) const;

  std::string name_;
  Array<std::byte> image_;
  FileHeader header_;
  std::span<const TableEntry> table_;
};

}  // namespace psidx::detail
