#include "io/formats/sequence_parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "base/format_message.hpp"
#include "base/unicode.hpp"
#include "io/decoding/encoding.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/limits.hpp"

namespace psidx::detail {

SequenceParser::SequenceParser(ByteStream stream, InputFormat format, Message remedy, Notices& notices)
    : lines_(std::move(stream), LineEnds::any),
      is_fastq_(format == InputFormat::fastq),
      remedy_(std::move(remedy)),
      notices_(&notices) {}

/// Moves `piece_` to the next byte that is no white space, line end or comment. False if there is none.
bool SequenceParser::next_content() {
  for (;;) {
    const std::size_t size = piece_.size();
    piece_ = trim_start(piece_);
    follows_space_ |= piece_.size() != size;
    if ((piece_.starts_with(';') || piece_.starts_with('#')) && symbol_line_ != lines_.line_number()) {
      if (piece_.starts_with('#') && header_line_ != 0)
        notices_->note(lines_.place(), "a line that starts with '#' is skipped, as a comment");
      while (lines_.in_line()) lines_.next_piece();
    } else if (!piece_.empty()) {
      return true;
    }
    piece_ = {};
    if (!lines_.in_line() && !lines_.next_line()) return false;
    piece_ = lines_.next_piece();
  }
}

bool SequenceParser::next_record() {
  if (!next_content()) return false;
  if (!piece_.starts_with(is_fastq_ ? '@' : '>')) {
    lines_.fail(message("a {} header should start here, not {}{}", is_fastq_ ? "FASTQ ('@')" : "FASTA ('>')",
                        describe_byte(piece_.front()), remedy_));
  }
  header_line_ = lines_.line_number();
  header_ = lines_.complete(piece_.substr(1), max_header_bytes, "the header");
  if (!is_valid_utf8(header_)) notices_->warn(place(), not_utf8_warning());
  piece_ = {};
  length_ = 0;
  return true;
}

std::string_view SequenceParser::name() const { return sequence_name(header_); }

bool SequenceParser::read_symbols(std::string& symbols, std::size_t enough) {
  while (next_content()) {
    const bool starts_line = symbol_line_ != lines_.line_number();
    if (!is_fastq_ && piece_.starts_with('>')) {
      // `cat` leaves one there after a file with no final newline.
      if (!starts_line) notices_->note(lines_.place(), "a '>' inside a line starts a new record");
      return false;
    }
    if (is_fastq_ && starts_line && piece_.starts_with('+')) {
      skip_qualities();
      return false;
    }
    if (symbols.size() >= enough) return true;
    read_piece(symbols);
  }
  if (is_fastq_) fail_unfinished();
  return false;
}

void SequenceParser::read_piece(std::string& symbols) {
  std::size_t count = count_sequence_symbols(piece_);
  if (keeps_strays_ && !piece_.substr(count).starts_with('>')) count = trim_end(piece_).size();
  if (count == 0) fail_at_stray_byte();
  if (symbol_line_ != lines_.line_number()) {
    length_above_line_ = length_;
    first_block_size_ = 0;
  } else if (!keeps_strays_) {
    check_block(piece_.substr(0, count));
  }
  symbols += piece_.substr(0, count);
  piece_.remove_prefix(count);
  length_ += count;
  symbol_line_ = lines_.line_number();
  follows_space_ = false;
}

/// Spaces may set bases apart in any way, and amino acids in tens. Other spaces are those of words, such as
/// the "Sequence unavailable" of an export.
void SequenceParser::check_block(std::string_view block) {
  if (follows_space_ && first_block_size_ == 0) first_block_size_ = length_ - length_above_line_;
  if (first_block_size_ % 10 == 0) return;
  if (block.find_first_not_of("ACGTUNRYSWKMBDHVXacgtunryswkmbdhvx-.") != std::string_view::npos)
    lines_.fail(message("this line holds words, not a sequence{}", remedy_));
}

/// Qualities may start with '@' or '+', so only their number tells where they end.
void SequenceParser::skip_qualities() {
  piece_ = {};
  while (lines_.in_line()) lines_.next_piece();
  std::uint64_t count = 0;
  while (count < length_) {
    if (!lines_.next_line()) fail_unfinished();
    while (lines_.in_line()) {
      const std::string_view piece = lines_.next_piece();
      count += count_visible(piece);
      if (qualities_ != nullptr)
        std::ranges::copy_if(piece, std::back_inserter(*qualities_),
                             [](unsigned char byte) { return byte > ' '; });
    }
  }
  if (count > length_) {
    lines_.fail(fmt::format(
        "the record of line {} has {} letters but not as many qualities; is a line cut or missing?",
        header_line_, length_));
  }
}

void SequenceParser::fail_at_stray_byte() const {
  if (is_fastq_ && piece_.starts_with('@')) {
    lines_.fail(fmt::format("the record of line {} has no '+' line and no qualities", header_line_));
  }
  lines_.fail(message("{} cannot be part of a sequence{}", describe_byte(piece_.front()), remedy_));
}

void SequenceParser::fail_unfinished() const {
  lines_.fail(
      fmt::format("the file ends inside the FASTQ record of line {}; is it cut short?", header_line_));
}

}  // namespace psidx::detail
