#include "server/arguments.hpp"

#include <fmt/format.h>
#include <rapidjson/error/en.h>
#include <rapidjson/memorystream.h>
#include <rapidjson/reader.h>

#include <algorithm>
#include <cctype>
#include <charconv>

namespace psidx::server {
namespace {

/// Removes the first piece from `rest`, with the separator after it.
std::string_view take_piece(std::string_view& rest, char separator) {
  const std::string_view piece = rest.substr(0, rest.find(separator));
  rest.remove_prefix(std::min(piece.size() + 1, rest.size()));
  return piece;
}

std::string percent_decoded(std::string_view text, char plus) {
  std::string bytes;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '%') {
      bytes += text[i] == '+' ? plus : text[i];
      continue;
    }
    const std::string_view digits = text.substr(i + 1, 2);
    unsigned char byte = 0;
    if (std::from_chars(digits.data(), digits.data() + digits.size(), byte, 16).ptr - digits.data() != 2)
      throw ArgumentError("the request has a % without two hexadecimal digits; write % itself as %25");
    bytes += static_cast<char>(byte);
    i += 2;
  }
  return bytes;
}

void read_form(std::string_view form, Arguments& arguments) {
  while (!form.empty()) {
    std::string_view field = take_piece(form, '&');
    if (field.empty()) continue;
    const std::string_view name = take_piece(field, '=');
    arguments.push_back({percent_decoded(name, ' '), percent_decoded(field, ' ')});
  }
}

/// Takes one object, whose values are scalars or lists of them. A null is as if it were left out.
class FlatObject : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, FlatObject> {
 public:
  explicit FlatObject(Arguments& arguments) : arguments_(&arguments) {}

  // NOLINTBEGIN(readability-identifier-naming, bugprone-derived-method-shadowing-base-method)
  bool StartObject() { return depth_++ == 0; }
  bool StartArray() { return depth_++ == 1; }
  bool EndArray(rapidjson::SizeType /*size*/) { return --depth_ == 1; }
  bool Key(const char* text, rapidjson::SizeType size, bool /*copy*/) {
    constexpr std::size_t longest_name = 64;  // Each item of a list gets a copy.
    name_.assign(text, std::min<std::size_t>(size, longest_name));
    return true;
  }
  bool Null() const { return depth_ == 1; }
  bool Bool(bool value) { return add(value ? "true" : "false"); }
  /// Numbers come here too.
  bool String(const char* text, rapidjson::SizeType size, bool /*copy*/) { return add({text, size}); }
  // NOLINTEND(readability-identifier-naming, bugprone-derived-method-shadowing-base-method)

 private:
  bool add(std::string_view value) {
    arguments_->push_back({name_, std::string(value)});
    return depth_ > 0;
  }

  Arguments* arguments_;
  std::string name_;
  int depth_ = 0;
};

void read_json_object(std::string_view json, Arguments& arguments) {
  FlatObject handler(arguments);
  rapidjson::MemoryStream stream(json.data(), json.size());
  const rapidjson::ParseResult result = rapidjson::Reader().Parse < rapidjson::kParseNumbersAsStringsFlag |
                                        rapidjson::kParseValidateEncodingFlag > (stream, handler);
  if (result.Code() == rapidjson::kParseErrorTermination)
    throw ArgumentError("the body must be one JSON object, of strings, numbers, booleans and lists of them");
  if (result.IsError() || stream.Tell() < json.size()) {
    throw ArgumentError(fmt::format("the body is not JSON, at byte {}: {}",
                                    result.IsError() ? result.Offset() : stream.Tell(),
                                    result.IsError() ? rapidjson::GetParseError_En(result.Code()) : "a NUL"));
  }
}

}  // namespace

std::vector<std::string> path_of(std::string_view target) {
  std::string_view path = take_piece(target, '?');
  if (!path.starts_with('/')) throw ArgumentError("the request's path must start with /");
  std::vector<std::string> parts;
  for (path.remove_prefix(1); !path.empty();) parts.push_back(percent_decoded(take_piece(path, '/'), '+'));
  return parts;
}

Arguments arguments_in_address(std::string_view target) {
  take_piece(target, '?');
  Arguments arguments;
  read_form(target, arguments);
  return arguments;
}

Arguments arguments_of(const HttpRequest& request) {
  Arguments arguments = arguments_in_address(request.target);
  std::string_view body = request.body;
  if (body.starts_with("\xef\xbb\xbf")) body.remove_prefix(3);
  const std::size_t first = body.find_first_not_of(" \t\r\n");
  if (first == std::string_view::npos) return arguments;
  // curl calls any body a form, unless it is told otherwise.
  const bool is_form = request.content_type.starts_with("application/x-www-form-urlencoded") &&
                       body[first] != '{' && body[first] != '[';
  is_form ? read_form(body, arguments) : read_json_object(body, arguments);
  return arguments;
}

std::string percent_encoded(std::string_view bytes) {
  std::string text;
  for (const char byte : bytes) {
    const auto code = static_cast<unsigned char>(byte);
    const bool is_plain =
        (code < 0x80 && std::isalnum(code) != 0) || byte == '-' || byte == '_' || byte == '.';
    text += is_plain ? std::string(1, byte) : fmt::format("%{:02X}", code);
  }
  return text;
}

}  // namespace psidx::server
