#include "store/archive.hpp"

#include "psidx/error.hpp"

namespace psidx::detail {

std::string Archive::path_to(std::string_view name) const {
  std::string path = path_;
  if (!path.empty() && !name.empty()) path += '.';
  return path += name;
}

u64 FieldList::bytes() const {
  u64 total = 0;
  for (const Field& entry : entries_)
    total += entry.is_number ? sizeof entry.number : entry.bytes.view.size();
  return total;
}

void FieldList::visit_number(const std::string& path, u64& value) {
  entries_.push_back({.name = path, .is_number = true, .number = value, .bytes = {}});
}

bool FieldList::visit_bytes(const std::string& path, Bytes& bytes) {
  entries_.push_back({.name = path, .is_number = false, .number = 0, .bytes = bytes});
  return false;
}

void FieldList::fail(const std::string& path, std::string_view fault) const {
  throw Error("cannot store an inconsistent structure: '" + path + "' " + std::string(fault));
}

}  // namespace psidx::detail
