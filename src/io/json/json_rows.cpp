#include "io/json/json_rows.hpp"

#include <fmt/format.h>

#include <utility>

#include "io/stream/characters.hpp"
#include "io/stream/limits.hpp"

namespace psidx::detail {
namespace {

std::string_view json_start(ByteStream& stream) {
  constexpr std::size_t sample_bytes = 4096;
  return trim_start(stream.peek(sample_bytes).substr(0, sample_bytes));
}

bool starts_as_array_of_objects(std::string_view start) {
  if (!start.starts_with('[')) return false;
  start = trim_start(start.substr(1));
  return start.starts_with('{') || trim_end(start) == "]";
}

/// The size of the value that `bytes` start with, by its brackets and quotes alone; npos if it goes on.
std::size_t json_value_size(std::string_view bytes) {
  const auto is_special_in_string = [](auto byte) { return byte == '"' || byte == '\\'; };
  std::size_t depth = 0;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const char byte = bytes[at];
    if (byte == '"') {
      for (++at; at < bytes.size(); at += 2) {
        at += count_before(bytes.substr(at), is_special_in_string);
        if (at == bytes.size() || bytes[at] == '"') break;
      }
    } else if (byte == '{' || byte == '[') {
      ++depth;
    } else if (byte == '}' || byte == ']') {
      if (depth == 0) return at;
      if (--depth == 0) return at + 1;
    } else if (byte == ',' && depth == 0) {
      return at;
    }
  }
  return std::string_view::npos;
}

}  // namespace

bool starts_as_json(ByteStream& stream) {
  const std::string_view start = json_start(stream);
  if (!start.starts_with('{')) return starts_as_array_of_objects(start);
  const std::string_view inside = trim_start(start.substr(1));
  return inside.starts_with('"') || inside.starts_with('}');
}

/// A brace alone on its line is not enough: with no key below it, it is a line of JSON Lines that was cut.
bool starts_as_indented_json(ByteStream& stream) {
  const std::string_view start = json_start(stream);
  const std::size_t line_size = count_before(start, is_line_end);
  return trim_end(start.substr(0, line_size)) == "{" && trim_start(start.substr(line_size)).starts_with('"');
}

JsonRows::JsonRows(ByteStream stream, Notices& notices) {
  if (starts_as_array_of_objects(json_start(stream)) || starts_as_indented_json(stream)) {
    stream_ = std::make_unique<ByteStream>(std::move(stream));
  } else {
    const LineEnds ends = detect_line_ends(stream, notices);
    lines_ = std::make_unique<LineScanner>(std::move(stream), ends);
  }
}

std::optional<std::string_view> JsonRows::next() {
  if (!lines_) return skip_to_row() ? std::optional(take_row()) : std::nullopt;
  while (const auto line = lines_->read_line(max_row_bytes, "the line")) {
    if (const std::string_view row = trim(*line); !row.empty()) return row;
  }
  return std::nullopt;
}

/// Passes white space, and the brackets and commas of the outermost array. False at the stream's end.
bool JsonRows::skip_to_row() {
  line_ += std::exchange(newlines_in_row_, 0);
  for (auto bytes = stream_->peek(utf8_mark.size()); !bytes.empty();
       bytes = stream_->peek(utf8_mark.size())) {
    if (const std::size_t blank = bytes.size() - trim_start(bytes).size(); blank > 0) {
      line_ += count_newlines(bytes.substr(0, blank));
      stream_->skip(blank);
      continue;
    }
    const char byte = bytes.front();
    if (byte == '[' && after_ == After::top_level) {
      after_ = After::opening_bracket;
    } else if (byte == ']' && (after_ == After::opening_bracket || after_ == After::element)) {
      after_ = After::top_level;
    } else if (byte == ',' && after_ == After::element) {
      after_ = After::comma;
    } else if (after_ == After::element) {
      fail(fmt::format("not valid JSON: {} stands where ',' or ']' should be", describe_byte(byte)));
    } else if (after_ == After::top_level ? byte != '{' : byte == ',' || byte == ']' || byte == '}') {
      fail(fmt::format("not valid JSON: {} stands where an object should be", describe_byte(byte)));
    } else {
      return true;
    }
    stream_->skip(1);
  }
  if (after_ != After::top_level) fail("the file ends inside the JSON array; is it cut short?");
  return false;
}

std::string_view JsonRows::take_row() {
  ++count_;
  if (after_ != After::top_level) after_ = After::element;
  for (std::size_t wanted = 1;;) {
    const std::string_view bytes = stream_->peek(wanted);
    const std::size_t size = json_value_size(bytes);
    const std::string_view row = bytes.substr(0, size);
    if (row.size() > max_row_bytes)
      fail(fmt::format("the object is longer than the limit of {} MiB", max_row_bytes >> 20));
    if (size != std::string_view::npos) {
      stream_->skip(size);
      newlines_in_row_ = count_newlines(row);
      return row;
    }
    if (bytes.size() < wanted) fail("the file ends inside this JSON value; is it cut short?");
    wanted = std::min(2 * bytes.size(), max_row_bytes) + 1;
  }
}

std::string JsonRows::place() const {
  return lines_ ? lines_->place() : fmt::format("{}:{}: object {}", stream_->name(), line_, count_);
}

void JsonRows::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}:{}: {}", stream_->name(), line_, cause));
}

}  // namespace psidx::detail
