#include "psidx/input/integer_reader.hpp"

#include <charconv>
#include <utility>

#include "input/line_scanner.hpp"
#include "input/list_stream.hpp"

namespace psidx {

struct IntegerReader::Impl {
  /// Enough of a word to hold any number, and to show in a message.
  static constexpr std::size_t longest_word = 40;

  static bool separates(char byte) { return byte == ',' || byte == ' ' || (byte >= '\t' && byte <= '\r'); }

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
      if (!separates(byte)) {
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
  impl_->read_word();
  const std::string& word = impl_->word;
  if (word.empty()) return std::nullopt;
  std::uint64_t number = 0;
  const auto [stop, error] = std::from_chars(word.data(), word.data() + word.size(), number);
  if (error == std::errc() && stop == word.data() + word.size()) return number;
  std::string shown = word;
  std::ranges::replace(shown, '\0', '?');
  impl_->lines.fail("'" + shown + "' is not a whole number from 0 up to 2^64 - 1");
}

const std::string& IntegerReader::name() const { return impl_->name; }

std::string IntegerReader::place() const { return impl_->lines.place(); }

}  // namespace psidx
