#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "io/stream/line_scanner.hpp"
#include "io/stream/notices.hpp"
#include "psidx/input/input_options.hpp"

namespace psidx::detail {

/// Reads FASTA or FASTQ, wrapped or not. Whatever is neither header, symbol, quality, comment nor white
/// space is an InputError that names its line.
class SequenceParser {
 public:
  /// `remedy` ends the messages about stray bytes. `notices` must outlive the parser.
  SequenceParser(ByteStream stream, InputFormat format, Message remedy, Notices& notices);

  /// A FASTA record's lines are then taken with their spaces and stray bytes, for the caller to judge.
  void keep_strays() { keeps_strays_ = !is_fastq_; }
  /// Each FASTQ record's qualities are then appended to `qualities`, which must outlive the parser.
  void keep_qualities(std::string& qualities) { qualities_ = &qualities; }

  /// Moves to the next record, once `read_symbols` has finished the last. False at the stream's end.
  bool next_record();

  /// What follows the '>' or '@'. It lasts until the next call that reads.
  std::string_view header() const { return header_; }

  /// The header's first word, or "unnamed".
  std::string_view name() const;

  /// "NAME:LINE" of the header.
  std::string place() const { return lines_.place(header_line_); }

  /// Appends symbols until the record ends, or, returning true, until `symbols` has `enough` or a little
  /// more.
  bool read_symbols(std::string& symbols, std::size_t enough);

 private:
  bool next_content();
  void read_piece(std::string& symbols);
  void check_block(std::string_view block);
  void skip_qualities();
  [[noreturn]] void fail_at_stray_byte() const;
  [[noreturn]] void fail_unfinished() const;

  LineScanner lines_;
  bool is_fastq_;
  Message remedy_;
  Notices* notices_;
  bool keeps_strays_ = false;
  std::string* qualities_ = nullptr;
  /// What is unread of the scanner's last piece.
  std::string_view piece_;
  std::string_view header_;
  std::uint64_t header_line_ = 0;
  /// The line of the last symbol read.
  std::uint64_t symbol_line_ = 0;
  std::uint64_t length_ = 0;
  std::uint64_t length_above_line_ = 0;
  /// The symbols before the first space of that line; 0 until there is one.
  std::uint64_t first_block_size_ = 0;
  bool follows_space_ = false;
};

}  // namespace psidx::detail
