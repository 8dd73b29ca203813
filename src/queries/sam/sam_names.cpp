#include "queries/sam/sam_names.hpp"

#include <fmt/format.h>

#include <span>
#include <utility>

#include "store/file_format.hpp"

namespace psidx::detail {
namespace {

bool is_forbidden(char byte, std::string_view signs) {
  return byte < '!' || byte > '~' || signs.find(byte) != std::string_view::npos;
}

std::string underscored(std::string_view name, std::string_view forbidden) {
  std::string mended(name.empty() ? "_" : name);
  for (char& byte : mended) {
    if (is_forbidden(byte, forbidden)) byte = '_';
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
  std::string mended = name.empty() ? "_" : "";
  // Reads are too many to remember, so their names are kept apart by an escape that loses nothing.
  for (const char byte : name) {
    if (is_forbidden(byte, "@") || name == "*") {
      mended += fmt::format("%{:02X}", static_cast<u8>(byte));
    } else {
      mended += byte;
    }
  }
  if (mended.size() > longest) {
    const std::string mark = fmt::format("~{:016x}", checksum(std::as_bytes(std::span(name))));
    mended.replace(longest - mark.size(), std::string::npos, mark);
  }
  if (mended != name) warn_once(has_warned_of_read_, "read", name, mended);
  return mended;
}

void SamNames::warn_once(bool& has_warned, std::string_view noun, std::string_view name,
                         std::string_view mended) const {
  if (std::exchange(has_warned, true) || !on_rename_) return;
  constexpr u64 shown = 60;
  on_rename_(Severity::warning,
             fmt::format(
                 "SAM does not allow the {} name '{}', so it is written as '{}'; any others are mended alike",
                 noun, name.substr(0, shown), mended.substr(0, shown)));
}

}  // namespace psidx::detail
