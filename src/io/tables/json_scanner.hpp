#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

namespace psidx::detail {

/// What is wrong with some JSON. Whoever catches it knows the file and the line.
class JsonFault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Walks JSON, checks it, and builds nothing: a value is the stretch of text that spells it.
///
/// It takes what Python's `json` module takes, since that writes most data sets: RFC 8259 with NaN, Infinity,
/// numbers of any size and lone surrogates. nlohmann's parser and simdjson refuse all four.
class JsonScanner {
 public:
  explicit JsonScanner(std::string_view json) : json_(json) {}

  std::string_view take_value();

  /// Takes an object, and calls `visit(key, value)` for each member. The key is a value too, in its quotes.
  template <class Visit>
  void take_members(Visit visit) {
    expect('{');
    if (take_if('}')) return;
    do {
      const std::string_view key = take_key();
      visit(key, take_value());
    } while (take_if(','));
    expect('}');
  }

  /// Takes an array, and calls `visit(value)` for each element.
  template <class Visit>
  void take_elements(Visit visit) {
    expect('[');
    if (take_if(']')) return;
    do visit(take_value());
    while (take_if(','));
    expect(']');
  }

  void expect_end();

 private:
  /// The next byte that is no white space; 0 at the end.
  char peek();
  bool take_if(char byte);
  void expect(char byte);
  std::string_view take_key();
  void skip_string();
  void skip_scalar();
  [[noreturn]] void fail(std::string_view cause) const;
  [[noreturn]] void fail_expecting(std::string_view what) const;

  std::string_view json_;
  std::size_t at_ = 0;
};

/// Appends what a string that was scanned stands for. UTF-8 has no lone surrogates, so each becomes U+FFFD,
/// and the result is then false.
bool append_json_string(std::string_view quoted, std::string& text);

/// "a string", "null" and so on, for a value that was scanned.
std::string_view describe_json_value(std::string_view value);

}  // namespace psidx::detail
