#include "psidx/message.hpp"

#include <ostream>

namespace psidx {

Message::Message(NamedOption option) : text_("." + option.name) {
  if (const bool* is_set = std::get_if<bool>(&option.value)) text_ += *is_set ? " = true" : " = false";
  if (const std::string* value = std::get_if<std::string>(&option.value)) text_ += " = " + *value;
  mentions_.push_back({0, text_.size(), std::move(option)});
}

std::string Message::spelled(const Spelling& spell) const {
  std::string line;
  std::size_t done = 0;
  for (const auto& [start, length, option] : mentions_) {
    line.append(text_, done, start - done).append(spell(option));
    done = start + length;
  }
  return line.append(text_, done);
}

Message& Message::operator+=(const Message& more) {
  for (const auto& [start, length, option] : more.mentions_)
    mentions_.push_back({text_.size() + start, length, option});
  text_ += more.text_;
  return *this;
}

Message operator+(Message first, const Message& second) { return first += second; }

std::ostream& operator<<(std::ostream& out, const Message& message) { return out << message.text(); }

}  // namespace psidx
