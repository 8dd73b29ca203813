#pragma once

#include <cstddef>
#include <functional>
#include <iosfwd>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace psidx {

/// An option that a message names, such as the one that settles an error.
struct NamedOption {
  /// As the library's structs of options have it: "skip_bad".
  std::string name;
  /// The value that the message suggests, if it suggests one.
  std::variant<std::monostate, bool, std::string> value = {};
};

/// One line for a user: an error's, or a note's. The options that it names are kept as data, so that a
/// command can spell them as flags, and a form as the labels of its fields.
class Message {
 public:
  using Spelling = std::function<std::string(const NamedOption&)>;

  /// Where an option stands in `text()`.
  struct Mention {
    std::size_t start;
    std::size_t length;
    NamedOption option;
  };

  Message() = default;
  // NOLINTBEGIN(*-explicit-*): text and options are the parts of a message, and are joined with +.
  Message(std::string text) : text_(std::move(text)) {}
  Message(std::string_view text) : text_(text) {}
  Message(const char* text) : text_(text) {}
  Message(NamedOption option);
  operator std::string_view() const { return text_; }
  // NOLINTEND(*-explicit-*)

  /// With options spelled as C++ sets them: `.skip_bad = true`.
  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] std::string spelled(const Spelling& spell) const;
  [[nodiscard]] std::span<const Mention> mentions() const { return mentions_; }
  [[nodiscard]] bool empty() const { return text_.empty(); }

  Message& operator+=(const Message& more);

 private:
  std::string text_;
  std::vector<Mention> mentions_;
};

Message operator+(Message first, const Message& second);
std::ostream& operator<<(std::ostream& out, const Message& message);

}  // namespace psidx
