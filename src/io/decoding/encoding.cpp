#include "io/decoding/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <utility>

#include "base/format_message.hpp"
#include "base/unicode.hpp"
#include "io/decoding/filter.hpp"
#include "io/stream/byte_marks.hpp"
#include "io/stream/characters.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

using namespace std::string_view_literals;

struct ByteOrderMark {
  std::string_view encoding;
  std::string_view bytes;
};

// UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
constexpr auto byte_order_marks = std::to_array<ByteOrderMark>({{"UTF-8", utf8_mark},
                                                                {"UTF-32LE", "\xff\xfe\0\0"sv},
                                                                {"UTF-32BE", "\0\0\xfe\xff"sv},
                                                                {"UTF-16LE", "\xff\xfe"},
                                                                {"UTF-16BE", "\xfe\xff"}});

constexpr std::size_t utf8_sample_bytes = 4096;

/// Bytes beyond ASCII hardly ever form valid UTF-8 by chance.
bool looks_like_utf8(std::string_view sample) {
  const std::string_view valid = sample.substr(0, valid_utf8_size(sample));
  const std::size_t cut_character = sample.size() == utf8_sample_bytes ? 3 : 0;
  return valid.size() + cut_character >= sample.size() &&
         std::ranges::any_of(valid, [](char byte) { return !is_ascii(byte); });
}

/// An encoding's name without its case and punctuation, which people spell every way.
std::string bare_name(std::string_view encoding) {
  std::string bare = lower_case(encoding);
  std::erase_if(bare, [](char byte) { return byte == '-' || byte == '_' || byte == ' '; });
  if (bare == "utf8sig") return "utf8";
  if (bare == "macroman") return "macintosh";
  if (bare == "shiftjis") return "sjis";
  return bare;
}

using Converter = std::unique_ptr<void, decltype(&iconv_close)>;

Converter open_converter(const std::string& encoding) {
  // glibc takes "UTF8", but GNU libiconv, which conda-forge brings, only "UTF-8".
  std::string hyphenated = bare_name(encoding);
  if (const auto digit = std::ranges::find_if(hyphenated, is_digit); digit != hyphenated.end())
    hyphenated.insert(digit, '-');
  for (const std::string& name : {encoding, bare_name(encoding), hyphenated}) {
    // iconv reads "" as the locale's encoding, and "//IGNORE" as leave to drop bytes.
    if (name.empty() || name.find('/') != std::string::npos) continue;
    iconv_t converter = iconv_open("UTF-8", name.c_str());
    if (reinterpret_cast<std::intptr_t>(converter) != -1) return {converter, &iconv_close};
  }
  throw ArgumentError(fmt::format("unknown encoding '{}'; `iconv -l` lists the names", encoding));
}

/// Boost's own `code_converter` needs a locale for each encoding, and cannot say where a fault is.
class IconvFilter : public boost::iostreams::multichar_input_filter {
 public:
  IconvFilter(std::string encoding, Message remedy)
      : encoding_(std::move(encoding)), remedy_(std::move(remedy)), converter_(open_converter(encoding_)) {}

  std::streamsize read(StreamDevice& encoded, char* room, std::streamsize size) {
    constexpr std::size_t longest_character = 16;
    char* out = room;
    std::size_t out_left = size;
    while (out == room) {
      const std::string_view input = encoded->peek(longest_character);
      if (input.empty()) {  // Some encodings hold a letter back, in case an accent follows.
        iconv(converter_.get(), nullptr, nullptr, &out, &out_left);
        break;
      }
      char* in = const_cast<char*>(input.data());  // NOLINT(*-const-cast): iconv only reads it
      std::size_t in_left = input.size();
      iconv(converter_.get(), &in, &in_left, &out, &out_left);
      // Whatever stopped the conversion stops the next one at once, when the line count has caught up.
      if (in_left == input.size() && out == room) {
        throw InputError(message("{}:{}: not valid {}; {}", encoded->name(), line_, encoding_, remedy_));
      }
      encoded->skip(input.size() - in_left);
    }
    line_ += count_newlines({room, out});
    return out == room ? -1 : out - room;
  }

 private:
  std::string encoding_;
  Message remedy_;
  Converter converter_;
  std::uint64_t line_ = 1;
};

/// Passes text on, and warns of the first line that is not UTF-8.
class Utf8Check : public boost::iostreams::multichar_input_filter {
 public:
  explicit Utf8Check(Notices& notices) : notices_(&notices) {}

  std::streamsize read(StreamDevice& text, char* room, std::streamsize size) {
    if (warned_) return text.read(room, size);
    // Stopping at the last whole character means that the next read starts with one, or with the fault.
    const std::string_view bytes = text->peek(max_character_size).substr(0, size);
    const std::string_view valid = bytes.substr(0, valid_utf8_size(bytes));
    line_ += count_newlines(valid);
    warned_ = valid.empty() && !bytes.empty();
    if (warned_) notices_->warn(fmt::format("{}:{}", text->name(), line_), not_utf8_warning());
    return text.read(room, warned_ ? size : std::ssize(valid));
  }

 private:
  Notices* notices_;
  std::uint64_t line_ = 1;
  bool warned_ = false;
};

/// Takes a byte-order mark off the stream, and names its encoding.
std::optional<std::string_view> take_mark(ByteStream& stream) {
  for (const auto& [encoding, bytes] : byte_order_marks) {
    if (!stream.peek(bytes.size()).starts_with(bytes)) continue;
    stream.skip(bytes.size());
    return encoding;
  }
  return std::nullopt;
}

}  // namespace

Message not_utf8_warning() {
  return message("not UTF-8, and kept as it is; if this is text in another encoding, name that with {}",
                 option("encoding"));
}

void check_encoding(const std::string& encoding) {
  if (!encoding.empty()) open_converter(encoding);
}

void convert_to_utf8(ByteStream& stream, const std::string& encoding, Notices& notices) {
  if (const auto marked = take_mark(stream)) {
    notices.note(stream.name(), fmt::format("read as {}, as its byte-order mark says", *marked));
    if (marked != "UTF-8") {
      push_filter(stream, IconvFilter(std::string(*marked),
                                      message("the file is damaged, or is no text ({} converts nothing)",
                                              option("format", "bytes"))));
    }
    return;
  }
  if (encoding.empty() || stream.peek().empty()) return;

  // Either mistake would convert without a fault, to other letters.
  const std::string asked = bare_name(encoding);
  if (asked == "utf16" || asked == "utf32") {
    throw InputError(message("{0}: has no byte-order mark; give {1} or UTF-{2}BE", stream.name(),
                             option("encoding", "UTF-" + asked.substr(3) + "LE"), asked.substr(3)));
  }
  if (!asked.starts_with("utf") &&
      looks_like_utf8(stream.peek(utf8_sample_bytes).substr(0, utf8_sample_bytes))) {
    throw InputError(message(
        "{}: this is UTF-8, which converting from {} would garble; give {}, or convert the file with `iconv`",
        stream.name(), encoding, option("encoding", "UTF-8")));
  }
  push_filter(stream, IconvFilter(encoding, message("check {}", option("encoding"))));
}

void check_utf8(ByteStream& stream, Notices& notices) { push_filter(stream, Utf8Check(notices)); }

}  // namespace psidx::detail
