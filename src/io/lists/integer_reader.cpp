#include "psidx/input/integer_reader.hpp"

#include <algorithm>
#include <utility>

#include "io/decoding/list_stream.hpp"
#include "io/stream/line_scanner.hpp"
#include "io/stream/whole_number.hpp"
#include "psidx/error.hpp"

namespace psidx {

struct IntegerReader::Impl {
  enum class List : std::uint8_t { unknown, bare, open, closed };

  /// Enough of a word to hold any number, and to show in a message.
  static constexpr std::size_t longest_word = 40;

  static bool separates(char byte) {
    return byte == ',' || byte == ';' || byte == ' ' || byte == '"' || (byte >= '\t' && byte <= '\r');
  }

  bool take_bracket(char byte) {
    if (byte == '[' && list == List::unknown && word.empty()) {
      list = List::open;
    } else if (byte == ']' && list == List::open) {
      list = List::closed;
    } else {
      return false;
    }
    return true;
  }

  /// Reads the next word, which may span pieces of a line. It is empty at the end of the file.
  void read_word() {
    word.clear();
    while (word.size() <= longest_word) {
      if (piece.empty()) {
        if (!lines.in_line() && (!word.empty() || !lines.next_line())) return;
        piece = lines.next_piece();
        continue;
      }
      const char byte = piece.front();
      piece.remove_prefix(1);
      if (byte == '#' && word.empty()) {
        for (piece = {}; lines.in_line();) lines.next_piece();
      } else if (!separates(byte) && !take_bracket(byte)) {
        word.push_back(byte);
      } else if (!word.empty()) {
        return;
      }
    }
    word += "...";
  }

  std::string name;
  detail::LineScanner lines;
  std::string_view piece;
  std::string word;
  List list = List::unknown;
};

IntegerReader::IntegerReader(const std::string& path, NoticeHandler on_notice) {
  detail::ByteStream stream = detail::open_list(path, {}, std::move(on_notice));
  std::string name = stream.name();
  impl_ = std::make_unique<Impl>(Impl{std::move(name), {std::move(stream), detail::LineEnds::any}, {}, {}});
}

IntegerReader::IntegerReader(IntegerReader&&) noexcept = default;
IntegerReader& IntegerReader::operator=(IntegerReader&&) noexcept = default;
IntegerReader::~IntegerReader() = default;

std::optional<std::uint64_t> IntegerReader::next() {
  using enum Impl::List;
  const bool was_closed = impl_->list == closed;
  impl_->read_word();
  const std::string& word = impl_->word;
  if (word.empty() && impl_->list == open) impl_->lines.fail("the list's '[' is never closed");
  if (word.empty()) return std::nullopt;
  if (was_closed) impl_->lines.fail("more follows the list's ']'; give one list");
  if (impl_->list == unknown) impl_->list = bare;
  if (const auto number = detail::parse_whole_number(word)) return number;
  std::string shown = word;
  std::ranges::replace(shown, '\0', '?');
  impl_->lines.fail("'" + shown + "' is not a whole number from 0 up to 2^64 - 1");
}

std::vector<std::uint64_t> IntegerReader::read_mapping(bool may_repeat) {
  std::vector<std::uint64_t> values;
  std::uint64_t rows = 0;
  std::uint64_t widest = 0;
  for (std::uint64_t line = 0, width = 0; const auto value = next(); widest = std::max(widest, ++width)) {
    values.push_back(*value);
    if (std::exchange(line, impl_->lines.line_number()) == impl_->lines.line_number()) continue;
    ++rows;
    width = 0;
  }
  if (values.empty()) throw InputError(name() + ": holds no numbers");
  const bool is_table = may_repeat ? widest > 1 : widest == 2 && values.size() == 2 * rows;
  if (rows > 1 && is_table && impl_->list == Impl::List::bare) {
    throw InputError(name() + ": has " + std::to_string(widest) +
                     " columns; give only the values, one a line or all on one line, as 'cut -f 2' would");
  }
  return values;
}

const std::string& IntegerReader::name() const { return impl_->name; }

std::string IntegerReader::place() const { return impl_->lines.place(); }

}  // namespace psidx
