#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "input/letter_census.hpp"
#include "psidx/input/notice.hpp"

namespace psidx::detail {

/// Notices DNA beside protein, in two files or in one. An index takes all its sequences for one or the other,
/// and DNA that is taken for protein loses its reverse strand.
class AlphabetWatch {
 public:
  void begin_record(std::string_view file, std::string_view name);
  /// `so_far` counts this record and all before it.
  void end_record(const LetterTally& so_far);

  /// Ends the input, and gives one warning at most.
  void warn(const NoticeHandler& on_notice);

 private:
  /// The first of each kind.
  struct Witnesses {
    std::string dna;
    std::string protein;
  };

  void end_file();

  std::string file_;
  std::string record_;
  LetterTally before_file_;
  LetterTally so_far_;
  Witnesses files_;
  Witnesses records_;
  std::uint64_t letters_in_dna_records_ = 0;
};

}  // namespace psidx::detail
