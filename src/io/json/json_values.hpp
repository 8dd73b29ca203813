/// JSON as RapidJSON reads it, with no tree built: a value is the stretch of text that spells it.
///
/// It takes what Python's `json` module takes, since that writes most data sets: RFC 8259 with NaN, Infinity,
/// numbers of any size and lone surrogates.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace psidx::detail {

/// `key` is without its quotes and escapes, and is empty for an element of an array.
using JsonVisitor = std::function<void(std::string_view key, std::string_view value)>;

/// Checks a value, and visits its members or elements. Returns what is wrong with it, if anything is.
std::optional<std::string> visit_json(std::string_view json, const JsonVisitor& visit);

/// Appends what a string that was checked stands for. UTF-8 has no lone surrogates, so each becomes U+FFFD,
/// and the result is then false.
bool append_json_string(std::string_view quoted, std::string& text);

/// "a string", "null" and so on, for a value that was checked.
std::string_view describe_json_value(std::string_view value);

}  // namespace psidx::detail
