#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/stream/byte_stream.hpp"

namespace psidx::detail {

/// Reads UCSC's 2bit format, in either byte order, with offsets of 32 bits (version 0) or 64 (version 1).
///
/// A file has a table of names and offsets. A sequence has its length, its blocks of N, its blocks of small
/// letters, and four bases a byte. The parser only reads forwards, so a pipe will do, and sequences come in
/// the order of their offsets. Its interface is that of SequenceParser.
class TwoBitParser {
 public:
  static bool recognises(ByteStream& stream);

  explicit TwoBitParser(ByteStream stream);

  bool next_record();
  [[nodiscard]] std::string_view header() const { return entries_[next_entry_ - 1].name; }
  [[nodiscard]] std::string place() const { return stream_.name(); }
  bool read_symbols(std::string& symbols, std::size_t enough);

 private:
  struct Entry {
    std::string name;
    std::uint64_t offset;
  };

  struct Block {
    std::uint32_t begin;
    std::uint32_t end;
  };

  /// They do not overlap, and the first is at the back, from where those that are done are dropped.
  using Blocks = std::vector<Block>;

  std::string_view take(std::size_t count);
  std::uint64_t take_number(std::size_t bytes = 4);
  std::uint64_t take_count(std::string_view what);
  Blocks take_blocks();
  template <class Change>
  void apply(Blocks& blocks, std::span<char> bases, Change change) const;
  [[noreturn]] void fail(std::string_view cause) const;

  ByteStream stream_;
  std::uint64_t offset_ = 0;
  bool is_big_endian_ = false;
  std::vector<Entry> entries_;
  std::size_t next_entry_ = 0;
  std::uint64_t length_ = 0;
  std::uint64_t position_ = 0;
  Blocks unknown_;
  Blocks masked_;
};

}  // namespace psidx::detail
