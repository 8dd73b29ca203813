#include "io/formats/two_bit_parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "io/stream/limits.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

constexpr std::string_view big_endian_signature = "\x1a\x41\x27\x43";
constexpr std::string_view little_endian_signature = "\x43\x27\x41\x1a";
constexpr std::size_t most_packed_bytes = std::size_t{16} << 10;

constexpr auto bases_of_byte = [] {
  std::array<std::array<char, 4>, 256> table{};
  for (std::size_t byte = 0; byte < table.size(); ++byte) {
    for (std::size_t i = 0; i < 4; ++i) table[byte][i] = "TCAG"[byte >> (6 - 2 * i) & 3];
  }
  return table;
}();

}  // namespace

bool TwoBitParser::recognises(ByteStream& stream) {
  const std::string_view start = stream.peek(4);
  return start.starts_with(big_endian_signature) || start.starts_with(little_endian_signature);
}

TwoBitParser::TwoBitParser(ByteStream stream) : stream_(std::move(stream)) {
  if (!recognises(stream_)) throw InputError(stream_.name() + ": this is not a 2bit file");
  is_big_endian_ = take(4) == big_endian_signature;
  const std::uint64_t version = take_number();
  if (version > 1) fail(fmt::format("has version {}, but only 0 and 1 are known", version));
  const std::uint64_t count = take_count("sequences");
  take_number();  // Reserved.
  for (std::uint64_t i = 0; i < count; ++i) {
    std::string name(take(take_number(1)));
    if (name.find_first_of("\r\n") != std::string::npos) fail("is damaged: a name holds a line end");
    const std::uint64_t offset = take_number(version == 0 ? 4 : 8);
    if (offset < offset_) fail("is damaged: a sequence starts inside the table of names");
    entries_.push_back({std::move(name), offset});
  }
  std::ranges::sort(entries_, {}, &Entry::offset);
}

bool TwoBitParser::next_record() {
  if (next_entry_ == entries_.size()) {
    for (auto rest = stream_.peek(); !rest.empty(); rest = stream_.peek()) {
      if (take(rest.size()).find_first_not_of(std::string_view("\0\r\n", 3)) != std::string_view::npos)
        fail("has other bytes after its last sequence; 2bit files cannot be joined with `cat`");
    }
    return false;
  }
  const std::uint64_t start = entries_[next_entry_++].offset;
  if (start < offset_) fail("is damaged: two sequences overlap");
  while (offset_ < start) take(std::min<std::uint64_t>(start - offset_, most_packed_bytes));
  length_ = take_number();
  position_ = 0;
  unknown_ = take_blocks();
  masked_ = take_blocks();
  take_number();  // Reserved.
  return true;
}

TwoBitParser::Blocks TwoBitParser::take_blocks() {
  Blocks blocks;
  // They grow as they are read, so a false count takes no memory.
  for (std::uint64_t left = take_count("blocks in a sequence"); left > 0; --left)
    blocks.push_back({static_cast<std::uint32_t>(take_number()), 0});
  for (Block& block : blocks) {
    const std::uint64_t end = block.begin + take_number();
    if (end > length_) fail("is damaged: a block lies past the end of its sequence");
    block.end = static_cast<std::uint32_t>(end);
  }
  std::ranges::sort(blocks, {}, &Block::begin);
  std::uint32_t covered = 0;
  for (Block& block : blocks) {
    block = {std::max(block.begin, covered), std::max(block.end, covered)};
    covered = block.end;
  }
  std::ranges::reverse(blocks);
  return blocks;
}

/// `bases` start at `position_`.
template <class Change>
void TwoBitParser::apply(Blocks& blocks, std::span<char> bases, Change change) const {
  const std::uint64_t end = position_ + bases.size();
  for (; !blocks.empty(); blocks.pop_back()) {
    const std::uint64_t last = std::min<std::uint64_t>(blocks.back().end, end);
    for (auto at = std::max<std::uint64_t>(blocks.back().begin, position_); at < last; ++at)
      change(bases[at - position_]);
    if (blocks.back().end > end) return;
  }
}

bool TwoBitParser::read_symbols(std::string& symbols, std::size_t enough) {
  while (position_ < length_ && symbols.size() < enough) {
    const std::size_t count = std::min<std::uint64_t>(length_ - position_, 4 * most_packed_bytes);
    const std::string_view packed = take((count + 3) / 4);
    const std::size_t start = symbols.size();
    symbols.resize(start + 4 * packed.size());
    char* out = &symbols[start];
    for (const unsigned char byte : packed) out = std::ranges::copy(bases_of_byte[byte], out).out;
    symbols.resize(start + count);
    apply(unknown_, std::span(symbols).subspan(start), [](char& base) { base = 'N'; });
    apply(masked_, std::span(symbols).subspan(start), [](char& base) { base |= 0x20; });
    position_ += count;
  }
  return position_ < length_;
}

std::string_view TwoBitParser::take(std::size_t count) {
  const std::string_view bytes = stream_.peek(count).substr(0, count);
  if (bytes.size() < count) fail("is cut short; copy or download it again");
  stream_.skip(count);
  offset_ += count;
  return bytes;
}

std::uint64_t TwoBitParser::take_number(std::size_t bytes) {
  const std::string_view digits = take(bytes);
  std::uint64_t number = 0;
  for (std::size_t i = 0; i < bytes; ++i)
    number = number << 8 | static_cast<unsigned char>(digits[is_big_endian_ ? i : bytes - 1 - i]);
  return number;
}

std::uint64_t TwoBitParser::take_count(std::string_view what) {
  const std::uint64_t count = take_number();
  if (count > max_two_bit_items)
    fail(fmt::format("has more {} than the limit of {}", what, max_two_bit_items));
  return count;
}

void TwoBitParser::fail(std::string_view cause) const {
  throw InputError(fmt::format("{}: the 2bit file {}", stream_.name(), cause));
}

}  // namespace psidx::detail
