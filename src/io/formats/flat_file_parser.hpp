#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "io/stream/line_scanner.hpp"
#include "io/stream/notices.hpp"
#include "psidx/index/records.hpp"

namespace psidx::detail {

/// Reads the sequences of GenBank, GenPept, EMBL and Swiss-Prot files, and passes over their annotation.
///
/// An entry starts with a LOCUS or an ID line, its sequence follows ORIGIN or SQ, and "//" ends it. The two
/// families have no keyword in common, so one parser reads both. Its interface is that of SequenceParser.
class FlatFileParser {
 public:
  /// `notices` must outlive the parser.
  FlatFileParser(ByteStream stream, Notices& notices);

  bool next_record();
  /// As in the databases' own FASTA: the accession with its version, then the description.
  [[nodiscard]] std::string_view header() const { return header_; }
  /// "NAME:LINE" of the entry's first line.
  [[nodiscard]] std::string place() const { return lines_.place(entry_line_); }
  /// By whether that line counts bases or amino acids.
  [[nodiscard]] std::optional<Content> alphabet() const { return alphabet_; }
  /// Throws InputError for an entry that is empty, or not as long as it says.
  bool read_symbols(std::string& symbols, std::size_t enough);

 private:
  std::optional<std::string_view> find_entry();
  std::string_view next_line_of_entry();
  void check_length() const;

  LineScanner lines_;
  Notices* notices_;
  std::string header_;
  /// The last line of the entry, once it is read. `cat` may have left the next entry's first line in it.
  std::string_view end_line_;
  std::uint64_t entry_line_ = 0;
  std::optional<std::uint64_t> declared_length_;
  std::optional<Content> alphabet_;
  std::uint64_t length_ = 0;
};

}  // namespace psidx::detail
