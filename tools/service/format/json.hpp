/// RapidJSON writes nested values. Strings come from escape.hpp, since RapidJSON would let DEL and the C1
/// controls through to a terminal, and cannot keep bytes that are not UTF-8.
#pragma once

#include <rapidjson/writer.h>

#include <string>
#include <string_view>

#include "service/format/escape.hpp"

namespace psidx::service {

/// A Buffer, as RapidJSON wants a stream.
struct JsonStream {
  using Ch = char;
  // NOLINTBEGIN(readability-identifier-naming)
  void Put(char byte) const { out->append(byte); }
  void Flush() const {}
  // NOLINTEND(readability-identifier-naming)

  Buffer* out;
};
using JsonWriter = rapidjson::Writer<JsonStream>;

/// A key or a value, of any bytes. Returns false if they are not UTF-8.
inline bool write_string(JsonWriter& json, std::string_view bytes) {
  Buffer quoted;
  const bool is_exact = append_json_string(quoted, bytes);
  json.RawValue(quoted.view().data(), quoted.size(), rapidjson::kStringType);
  return is_exact;
}

/// As `append_json_member`.
inline void write_member(JsonWriter& json, const std::string& key, std::string_view bytes) {
  write_string(json, key);
  if (write_string(json, bytes)) return;
  Buffer encoded;
  append_base64(encoded, bytes);
  write_string(json, key + "_base64");
  write_string(json, encoded.view());
}

}  // namespace psidx::service
