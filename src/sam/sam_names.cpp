#include "sam/sam_names.hpp"

#include <fmt/format.h>

namespace psidx::detail {
namespace {

/// With an underscore for each byte that is not printable ASCII, or is among `forbidden`.
std::string underscored(std::string_view name, std::string_view forbidden) {
  std::string mended(name.empty() ? "_" : name);
  for (char& byte : mended) {
    if (byte < '!' || byte > '~' || forbidden.find(byte) != std::string_view::npos) byte = '_';
  }
  return mended;
}

}  // namespace

const std::string& SamNames::of_record(u64 record) {
  if (const auto found = mended_.find(record); found != mended_.end()) return found->second;
  if (record == last_record_) return last_name_;
  const std::string name = index_.name(record);
  std::string stem = underscored(name, "\\,\"'`()[]{}<>");
  if (stem[0] == '*' || stem[0] == '=') stem[0] = '_';
  if (stem == name) {
    last_record_ = record;
    return last_name_ = name;
  }
  std::string mended = stem;
  while (index_.find_record(mended) || !taken_.insert(mended).second) {
    mended += '~' + std::to_string(record + 1);
  }
  warn_once(has_warned_of_record_, "record", name, mended);
  return mended_[record] = mended;
}

std::string SamNames::of_read(std::string_view name) {
  constexpr u64 longest = 254;
  std::string mended = underscored(name == "*" ? "" : name.substr(0, longest), "@");
  if (mended != name) warn_once(has_warned_of_read_, "read", name, mended);
  return mended;
}

void SamNames::warn_once(bool& has_warned, std::string_view noun, std::string_view name,
                         std::string_view mended) const {
  if (std::exchange(has_warned, true) || !on_rename_) return;
  constexpr u64 shown = 60;
  const std::string remedy = name.size() > mended.size()
                                 ? fmt::format("cut to {} bytes", mended.size())
                                 : fmt::format("written as '{}'", mended.substr(0, shown));
  on_rename_(Severity::warning,
             fmt::format("SAM does not allow the {} name '{}', so it is {}; any others are mended alike",
                         noun, name.substr(0, shown), remedy));
}

}  // namespace psidx::detail
