#pragma once

/// Edits a psidx file that is held in a string. The results have right checksums, so that the damage gets
/// past opening and reaches the structures.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "store/file_writer.hpp"
#include "store/stored_file.hpp"

namespace psidx::test {

inline detail::StoredFile open_image(std::string_view file) {
  return {detail::Array<std::byte>(std::as_bytes(std::span(file))), "some.psidx"};
}

inline std::vector<detail::TableEntry> table_of(std::string_view file) { return open_image(file).table(); }

/// The fields that a table lists. A section is what lies at its offset, and stops at the file's end.
struct ListedFields {
  std::string_view file;
  std::span<const detail::TableEntry> table;

  void fields(detail::Archive& archive) const {
    for (const detail::TableEntry& entry : table) {
      const auto list = [&](auto value) {
        entry.is_optional ? archive.optional_field(entry.name, value) : archive.field(entry.name, value);
      };
      if (entry.is_section) {
        list(detail::Array<char>(std::span(file.substr(entry.offset, entry.value))));
      } else {
        list(entry.value);
      }
    }
  }
};

/// The file written again, in the newest format, with an edited copy of its table.
inline std::string with_table(std::string_view file, std::span<const detail::TableEntry> table) {
  const auto image = detail::file_image(detail::load<detail::FileHeader>(file.data()).kind,
                                        detail::FieldList(ListedFields{file, table}));
  return {reinterpret_cast<const char*>(image.data()), image.size()};
}

/// The file with another value for one of its numbers, or another length for one of its sections.
inline std::string with_value(std::string_view file, std::size_t entry, std::uint64_t value) {
  std::vector<detail::TableEntry> table = table_of(file);
  table.at(entry).value = value;
  return with_table(file, table);
}

}  // namespace psidx::test
