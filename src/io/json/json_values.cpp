#include "io/json/json_values.hpp"

#include <fmt/format.h>
#include <rapidjson/memorystream.h>
#include <rapidjson/reader.h>
#include <re2/re2.h>

#include <algorithm>
#include <cctype>

#include "io/stream/byte_marks.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/limits.hpp"

namespace psidx::detail {
namespace {
/// UTF-8, under a name of its own that selects the transcoder below.
struct JsonSourceEncoding : rapidjson::UTF8<> {};
}  // namespace
}  // namespace psidx::detail

/// RapidJSON calls this at each plain byte of a string, and it takes the whole run. RapidJSON's own vector
/// code would read past the end of the row.
template <>
struct rapidjson::Transcoder<psidx::detail::JsonSourceEncoding, rapidjson::UTF8<>>
    : rapidjson::Transcoder<rapidjson::UTF8<>, rapidjson::UTF8<>> {
  template <class Output>
  // NOLINTNEXTLINE(readability-identifier-naming,bugprone-derived-method-shadowing-base-method)
  static bool Transcode(MemoryStream& input, Output& output) {
    const std::size_t size = psidx::detail::count_before(
        {input.src_, input.end_}, [](auto bytes) { return bytes == '"' || bytes == '\\' || bytes < ' '; });
    std::copy_n(input.src_, size, static_cast<char*>(output.Push(static_cast<SizeType>(size))));
    input.src_ += size;
    return true;
  }
};

namespace psidx::detail {
namespace {

using JsonParser = rapidjson::GenericReader<JsonSourceEncoding, rapidjson::UTF8<>>;

/// Iteration spares the stack, and numbers are never converted.
constexpr unsigned json_flags =
    rapidjson::kParseIterativeFlag | rapidjson::kParseNanAndInfFlag | rapidjson::kParseNumbersAsStringsFlag;

/// RapidJSON refuses lone surrogates. This writes U+FFFD in their place, and says whether there were any.
bool replace_lone_surrogates(std::string& json) {
  const auto half_at = [&](std::size_t at, std::string_view second_digits) {
    return at + 6 <= json.size() && json[at] == '\\' && json[at + 1] == 'u' && (json[at + 2] | 0x20) == 'd' &&
           second_digits.find(json[at + 3]) != std::string_view::npos;
  };
  bool has_any = false;
  for (auto at = json.find('\\'); at != std::string::npos; at = json.find('\\', at + 2)) {
    if (half_at(at, "89abAB") && half_at(at + 6, "cdefCDEF")) {
      at += 6;
    } else if (half_at(at, "89abcdefABCDEF") && std::isxdigit(json[at + 4] & 0xff) != 0 &&
               std::isxdigit(json[at + 5] & 0xff) != 0) {
      json.replace(at + 2, 4, "fffd");
      has_any = true;
    }
  }
  return has_any;
}

/// It refuses numbers past a double's range too. This makes each long number a string of the same size.
void quote_long_numbers(std::string& json) {
  static const RE2 token(R"re((?s)"(?:[^"\\]|\\.)*"?|(-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?))re",
                         RE2::Latin1);
  re2::StringPiece number;
  for (re2::StringPiece rest(json); RE2::FindAndConsume(&rest, token, &number);) {
    if (number.size() < std::string_view("1e309").size()) continue;
    const std::size_t at = number.data() - json.data();
    json[at] = json[at + number.size() - 1] = '"';
  }
}

// NOLINTBEGIN(readability-identifier-naming,bugprone-derived-method-shadowing-base-method): RapidJSON's
// names.

/// Finds where each child of the outermost value starts and ends, by how far the stream has been read.
class JsonChildren : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, JsonChildren> {
 public:
  JsonChildren(std::string_view json, const JsonVisitor& visit) : json_(json), visit_(&visit) {}

  /// `parsed` is the JSON, or a copy with the same places. A second call visits what the first did not reach.
  rapidjson::ParseResult parse(std::string_view parsed) {
    stream_ = {parsed.data(), parsed.size()};
    depth_ = 0;
    rapidjson::ParseResult result = JsonParser().Parse<json_flags>(stream_, *this);
    // A zero byte passes for the end.
    if (!result.IsError() && stream_.Tell() < parsed.size())
      result.Set(rapidjson::kParseErrorDocumentRootNotSingular, stream_.Tell());
    return result;
  }

  [[nodiscard]] bool is_too_deep() const { return depth_ > max_json_depth; }

  bool Default() { return end_value(stream_.Tell()); }
  bool StartObject() { return StartArray(); }
  bool EndObject(rapidjson::SizeType count) { return EndArray(count); }

  // A bracket is reported before it is read.
  bool StartArray() {
    if (++depth_ == 1) start_ = stream_.Tell() + 1;
    return !is_too_deep();
  }
  bool EndArray(rapidjson::SizeType /*count*/) {
    --depth_;
    return end_value(stream_.Tell() + 1);
  }

  bool Key(const char* key, rapidjson::SizeType size, bool /*is_copy*/) {
    if (depth_ != 1) return true;
    key_.assign(key, size);
    start_ = stream_.Tell();
    return true;
  }

  /// RapidJSON takes "Inf" and "-NaN" too.
  bool RawNumber(const char* /*digits*/, rapidjson::SizeType /*size*/, bool /*is_copy*/) {
    std::string_view number = json_.substr(0, stream_.Tell());
    number.remove_prefix(number.find_last_of("[,: \t\r\n") + 1);
    const bool is_word = number.find_first_of("NI") != std::string_view::npos;
    return (!is_word || number == "NaN" || number == "Infinity" || number == "-Infinity") && Default();
  }

 private:
  bool end_value(std::size_t end) {
    if (depth_ != 1) return true;
    const std::size_t start = json_.find_first_not_of(",: \t\r\n", start_);
    if (end > visited_) (*visit_)(key_, json_.substr(start, end - start));
    visited_ = std::max(visited_, end);
    start_ = end;
    return true;
  }

  std::string_view json_;
  const JsonVisitor* visit_;
  rapidjson::MemoryStream stream_{nullptr, 0};
  std::string key_;
  std::size_t depth_ = 0;
  std::size_t start_ = 0;
  std::size_t visited_ = 0;
};

struct JsonStringAppender : rapidjson::BaseReaderHandler<rapidjson::UTF8<>, JsonStringAppender> {
  bool String(const char* bytes, rapidjson::SizeType size, bool /*is_copy*/) const {
    text->append(bytes, size);
    return true;
  }

  std::string* text = nullptr;
};

// NOLINTEND(readability-identifier-naming,bugprone-derived-method-shadowing-base-method)

/// `rest` starts at the fault.
std::string describe_json_fault(rapidjson::ParseErrorCode code, std::string_view rest) {
  const auto expecting = [&](std::string_view what) {
    if (rest.empty()) return fmt::format("it ends where {} should be", what);
    return fmt::format("{} stands where {} should be", rest[0] == 0 ? "a zero byte" : describe_byte(rest[0]),
                       what);
  };
  switch (code) {
    case rapidjson::kParseErrorDocumentRootNotSingular: return expecting("the end");
    case rapidjson::kParseErrorObjectMissName: return expecting("a key in double quotes");
    case rapidjson::kParseErrorObjectMissColon: return expecting("':'");
    case rapidjson::kParseErrorObjectMissCommaOrCurlyBracket: return expecting("'}'");
    case rapidjson::kParseErrorArrayMissCommaOrSquareBracket: return expecting("']'");
    case rapidjson::kParseErrorNumberMissFraction:
    case rapidjson::kParseErrorNumberMissExponent: return expecting("a digit");
    case rapidjson::kParseErrorTermination: return "no number is spelled as the one that ends here";
    case rapidjson::kParseErrorStringMissQuotationMark:
    case rapidjson::kParseErrorStringEscapeInvalid:
    case rapidjson::kParseErrorStringInvalidEncoding:
    case rapidjson::kParseErrorStringUnicodeEscapeInvalidHex:
    case rapidjson::kParseErrorStringUnicodeSurrogateInvalid:
      if (rest.size() < 2) return "missing closing quote";
      return rest[0] == '\\' ? "a backslash starts no escape"
                             : describe_byte(rest[0]) + " must be escaped in a string";
    default: return expecting("a value");
  }
}

}  // namespace

std::optional<std::string> visit_json(std::string_view json, const JsonVisitor& visit) {
  JsonChildren children(json, visit);
  rapidjson::ParseResult result = children.parse(json);
  if (result.Code() == rapidjson::kParseErrorNumberTooBig ||
      result.Code() == rapidjson::kParseErrorStringUnicodeSurrogateInvalid) {
    std::string copy(json);
    replace_lone_surrogates(copy);
    quote_long_numbers(copy);
    result = children.parse(copy);
  }
  if (!result.IsError()) return std::nullopt;
  if (children.is_too_deep())
    return fmt::format("the JSON nests deeper than the limit of {}", max_json_depth);
  return fmt::format("not valid JSON at byte {}: {}", result.Offset() + 1,
                     describe_json_fault(result.Code(), json.substr(result.Offset())));
}

bool append_json_string(std::string_view quoted, std::string& text) {
  if (quoted.find('\\') == std::string_view::npos) {
    text += quoted.substr(1, quoted.size() - 2);
    return true;
  }
  std::string copy(quoted);
  const bool is_faithful = !replace_lone_surrogates(copy);
  rapidjson::MemoryStream stream(copy.data(), copy.size());
  JsonStringAppender appender;
  appender.text = &text;
  JsonParser().Parse<json_flags>(stream, appender);
  return is_faithful;
}

std::string_view describe_json_value(std::string_view value) {
  switch (value.front()) {
    case '"': return "a string";
    case '{': return "an object";
    case '[': return "an array";
    case 'n': return "null";
    case 'N': return "NaN";
    case 't':
    case 'f': return "true or false";
    default: return "a number";
  }
}

}  // namespace psidx::detail
