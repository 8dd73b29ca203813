#include "store/archive.hpp"

#include "psidx/error.hpp"
#include "store/file_format.hpp"

namespace psidx::detail {

std::string Archive::path_to(std::string_view name) const {
  std::string path = path_;
  if (!path.empty() && !name.empty()) path += '.';
  return path += name;
}

u32 FieldList::version() const { return format_version; }

u64 FieldList::bytes() const {
  u64 total = 0;
  for (const Field& entry : entries_)
    total += entry.is_number ? sizeof entry.number : entry.bytes.view.size();
  return total;
}

void FieldList::visit_number(const std::string& path, u64& value) {
  entries_.push_back(
      {.name = path, .is_number = true, .is_optional = is_optional(), .number = value, .bytes = {}});
}

bool FieldList::visit_bytes(const std::string& path, Bytes& bytes) {
  entries_.push_back(
      {.name = path, .is_number = false, .is_optional = is_optional(), .number = 0, .bytes = bytes});
  return false;
}

bool FieldList::holds(const std::string& /*path*/, bool structure_holds) const { return structure_holds; }

void FieldList::fail_as_unknown(const std::string& path, std::string_view choice) const {
  fail(path, "has an unknown " + std::string(choice));
}

void FieldList::fail(const std::string& path, std::string_view fault) const {
  throw Error("cannot store an inconsistent structure: '" + path + "' " + std::string(fault));
}

}  // namespace psidx::detail
