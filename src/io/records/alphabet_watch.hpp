#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "io/formats/letter_census.hpp"
#include "io/records/record_reader.hpp"

namespace psidx::detail {

/// Throws InputError. Each argument names a file or a record.
[[noreturn]] void fail_at_mixed_alphabets(std::string_view dna, std::string_view protein);

/// Tells whether an index's sequences are DNA or protein, by each file and each record. DNA that is taken for
/// protein loses its reverse strand, and protein that is taken for DNA gives false matches.
class AlphabetWatch {
 public:
  void begin_record(const RecordHead& head);
  /// `so_far` counts this record and all before it.
  void end_record(const LetterTally& so_far);

  /// Ends the input. What could be either is protein if `held`, the content of the index which is added to,
  /// is. Throws InputError for a mixture, and for a file that cannot be told.
  Content settle(std::optional<Content> held);

 private:
  /// The first file or record of each kind, as a message names it.
  struct Witnesses {
    std::string dna;
    std::string protein;
    /// It is DNA unless it is one of the few such peptides among many.
    std::string short_dna;
    std::string undecided;
  };

  void end_file();
  [[nodiscard]] std::string file_name() const;

  std::string file_;
  std::string record_;
  /// What the file's name or its entries say.
  std::optional<Content> declared_;
  LetterTally before_file_;
  LetterTally so_far_;
  Witnesses first_;
  std::uint64_t letters_in_short_dna_ = 0;
};

}  // namespace psidx::detail
