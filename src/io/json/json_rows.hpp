#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "io/stream/line_scanner.hpp"

namespace psidx::detail {

/// Whether the stream starts with a JSON object, or with an array of them. It keeps its place.
bool starts_as_json(ByteStream& stream);

/// Whether it starts with an object that is spread over lines. It keeps its place.
bool starts_as_indented_json(ByteStream& stream);

/// Cuts a stream into what should be JSON objects, and holds one at a time. It reads JSON Lines; an array of
/// objects; and indented objects, one after another, as `jq` prints them.
class JsonRows {
 public:
  JsonRows(ByteStream stream, Notices& notices);

  /// The next row, which lasts until the next call. Throws BadRow, or InputError if the rows after the fault
  /// cannot be told apart.
  std::optional<std::string_view> next();

  /// From 1: the line in JSON Lines, and else the count of rows.
  [[nodiscard]] std::uint64_t number() const { return lines_ ? lines_->line_number() : count_; }
  /// To start a message with.
  [[nodiscard]] std::string place() const;

 private:
  /// What was read last, outside the rows.
  enum class After { top_level, opening_bracket, element, comma };

  bool skip_to_row();
  std::string_view take_row();
  [[noreturn]] void fail(std::string_view cause) const;

  /// One of the two is there: the first for JSON Lines.
  std::unique_ptr<LineScanner> lines_;
  std::unique_ptr<ByteStream> stream_;
  After after_ = After::top_level;
  std::uint64_t count_ = 0;
  std::uint64_t line_ = 1;
  std::uint64_t newlines_in_row_ = 0;
};

}  // namespace psidx::detail
