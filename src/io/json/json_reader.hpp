#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/json/json_rows.hpp"

namespace psidx::detail {

/// Reads some fields of each object in a stream of JSON, and only checks the rest.
///
/// A field is named by a path: `a.b` goes into an object, and `a[].b` through each element of an array. Where
/// keys hold dots or brackets themselves, the longest key that fits the path wins.
///
///     for (JsonReader rows(std::move(stream), {"title", "posts[].body"}, notices); rows.next_row();)
///       if (!rows.append_text(1, text)) rows.fail_for_lack_of(1, "name another");
class JsonReader {
 public:
  /// `stream` yields UTF-8, as `decode_text` leaves it. `notices` must outlive the reader.
  JsonReader(ByteStream stream, std::vector<std::string> paths, Notices& notices);

  /// Moves to the next object. False at the stream's end. Throws as `JsonRows::next` does.
  bool next_row();

  /// Appends the strings at the path of that number, joined by newlines. False if there is no value, as when
  /// the field is missing, null or NaN; an empty array is an empty text. Throws BadRow for any other value.
  bool append_text(std::size_t field, std::string& text);
  /// The one string or number at the path, if there is any. Throws BadRow for any other value.
  std::optional<std::string> label(std::size_t field);
  /// Appends the values at the path, joined by newlines: a string as its text, and any other as its JSON.
  bool append_value(std::size_t field, std::string& text);

  /// Throws a BadRow that says what the object has in place of the field, and then `remedy`.
  [[noreturn]] void fail_for_lack_of(std::size_t field, const Message& remedy);
  [[noreturn]] void fail(const Message& cause) const;

  [[nodiscard]] std::uint64_t row_number() const { return rows_.number(); }
  [[nodiscard]] std::string place() const { return rows_.place(); }

 private:
  /// The member of an object that a path leads through, and what is left of the path.
  struct Step {
    std::string_view value;
    std::string_view rest;
    bool is_repeated = false;
  };

  static void consider(Step& step, std::string_view path, std::string_view key, std::string_view value);
  template <class Visit>
  bool follow(std::size_t field, const Step& step, Visit& visit);

  JsonRows rows_;
  std::vector<std::string> paths_;
  Notices* notices_;
  std::string_view row_;
  std::vector<Step> first_steps_;
};

}  // namespace psidx::detail
