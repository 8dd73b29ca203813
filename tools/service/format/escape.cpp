#include "service/format/escape.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>

namespace psidx::service {
namespace {

/// Whether each of eight bytes is printable ASCII, and neither a quote nor a backslash.
bool all_plain(std::uint64_t word) {
  constexpr std::uint64_t ones = 0x0101010101010101;
  const auto zero_where = [word](std::uint64_t byte) { return word ^ (ones * byte); };
  // Each term sets the high bit of a byte that it catches; a borrow or carry starts only at such a byte.
  const std::uint64_t caught =
      word | (word + ones) | (word - ones * ' ') | (zero_where('"') - ones) | (zero_where('\\') - ones);
  return (caught & (ones * 0x80)) == 0;
}

constexpr std::array<bool, 256> plain_bytes = [] {
  std::array<bool, 256> plain{};
  for (int byte = ' '; byte <= '~'; ++byte) plain[byte] = byte != '"' && byte != '\\';
  return plain;
}();

struct Decoded {
  /// 0 if the bytes are not UTF-8.
  std::size_t size;
  bool is_printable_past_ascii;
};

Decoded decode_first(std::string_view bytes) {
  utf8proc_int32_t code = 0;
  const auto size =
      utf8proc_iterate(reinterpret_cast<const std::uint8_t*>(bytes.data()), std::ssize(bytes), &code);
  return {size > 0 ? static_cast<std::size_t>(size) : 0, size > 0 && code >= 0xa0};
}

char* put(char* out, std::string_view bytes) { return std::ranges::copy(bytes, out).out; }

char* put_hex(char* out, std::string_view prefix, unsigned char byte) {
  constexpr std::string_view digits = "0123456789abcdef";
  out = put(out, prefix);
  *out++ = digits[byte >> 4];
  *out++ = digits[byte & 15];
  return out;
}

/// The short escape that columns and JSON share, or nothing.
std::string_view short_escape(char byte) {
  switch (byte) {
    case '\t': return "\\t";
    case '\n': return "\\n";
    case '\r': return "\\r";
    case '\\': return "\\\\";
    default: return {};
  }
}

/// Copies `bytes`, but lets `escape(out, character, is_utf8)` write each control, quote, backslash and bad
/// byte, in at most six bytes for each of its own.
template <class Escape>
void append_with(Buffer& buffer, std::string_view bytes, Escape escape) {
  char* out = buffer.room(6 * bytes.size());
  while (!bytes.empty()) {
    for (std::uint64_t word = 0; bytes.size() >= 8; bytes.remove_prefix(8), out += 8) {
      std::memcpy(&word, bytes.data(), 8);
      if (!all_plain(word)) break;
      std::memcpy(out, &word, 8);
    }
    for (; !bytes.empty() && plain_bytes[static_cast<unsigned char>(bytes[0])]; bytes.remove_prefix(1)) {
      *out++ = bytes[0];
    }
    if (bytes.empty()) break;
    // Characters past ASCII come in runs, which are copied at once.
    std::size_t run = 0;
    Decoded next{1, false};
    while (run < bytes.size() && static_cast<unsigned char>(bytes[run]) >= 0x80 &&
           (next = decode_first(bytes.substr(run))).is_printable_past_ascii) {
      run += next.size;
    }
    const std::string_view taken = bytes.substr(0, run > 0 ? run : std::max<std::size_t>(next.size, 1));
    out = run > 0 ? put(out, taken) : escape(out, taken, next.size > 0);
    bytes.remove_prefix(taken.size());
  }
  buffer.keep(out);
}

void append_escaped_except(Buffer& buffer, std::string_view bytes, std::string_view kept) {
  append_with(buffer, bytes, [kept](char* out, std::string_view character, bool /*is_utf8*/) {
    if (kept.find(character[0]) != std::string_view::npos) return put(out, character);
    if (const std::string_view escape = short_escape(character[0]); !escape.empty()) return put(out, escape);
    for (const char byte : character) out = put_hex(out, "\\x", byte);
    return out;
  });
}

}  // namespace

void append_base64(Buffer& out, std::string_view bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  for (std::size_t start = 0; start < bytes.size(); start += 3) {
    const std::string_view group = bytes.substr(start, 3);
    unsigned bits = 0;
    for (std::size_t i = 0; i < group.size(); ++i)
      bits |= static_cast<unsigned char>(group[i]) << (16 - 8 * i);
    for (std::size_t i = 0; i < 4; ++i)
      out.append(i <= group.size() ? digits[(bits >> (18 - 6 * i)) & 63] : '=');
  }
}

void append_escaped(Buffer& out, std::string_view bytes) { append_escaped_except(out, bytes, "\""); }

std::string printable(std::string_view bytes) {
  Buffer out;
  append_escaped_except(out, bytes, "\"\\");
  return std::string(out.view());
}

void append_for_terminal(Buffer& out, std::string_view bytes) {
  // A carriage return alone would let a line overwrite itself.
  for (std::size_t end = 0; (end = bytes.find("\r\n")) != std::string_view::npos;
       bytes.remove_prefix(end + 1)) {
    append_escaped_except(out, bytes.substr(0, end), "\"\\\t\n");
  }
  append_escaped_except(out, bytes, "\"\\\t\n");
}

bool append_json_string(Buffer& out, std::string_view bytes) {
  bool exact = true;
  out.append('"');
  append_with(out, bytes, [&exact](char* end, std::string_view character, bool is_utf8) {
    exact = exact && is_utf8;
    if (!is_utf8) return put(end, "\xef\xbf\xbd");
    if (character[0] == '"') return put(end, "\\\"");
    if (const std::string_view escape = short_escape(character[0]); !escape.empty()) return put(end, escape);
    return put_hex(end, "\\u00", character.back());
  });
  out.append('"');
  return exact;
}

void append_json_member(Buffer& out, std::string_view key, std::string_view bytes) {
  out.append('"');
  out.append(key);
  out.append("\":");
  if (append_json_string(out, bytes)) return;
  out.append(",\"");
  out.append(key);
  out.append("_base64\":\"");
  append_base64(out, bytes);
  out.append('"');
}

}  // namespace psidx::service
