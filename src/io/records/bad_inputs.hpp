#pragma once

/// What `skip_bad` does before a record is passed on.

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/formats/record_source.hpp"

namespace psidx::detail {

/// Finds the files that cannot be read, by reading them. It passes an archive, whose members have their turn.
class BadFileFinder {
 public:
  /// The files must bear being opened twice, and `rules` must outlive it.
  BadFileFinder(std::span<const InputFile> files, const ReadingRules& rules, const ReadingContext& context);

  /// Whether the index is to hold sequences, if the files could be of both kinds.
  [[nodiscard]] std::optional<bool> sequences() const { return sequences_; }

  /// Why the file must be left out, if it must: it is of the other kind, or, with `reads_all`, has a fault
  /// anywhere, other than in a row of a data set.
  [[nodiscard]] std::optional<Message> fault_of(const InputFile& file, bool reads_all = true) const;

 private:
  [[nodiscard]] bool vote_for_sequences(std::span<const InputFile> files) const;
  void read_through(OpenedFile file, Notices& notices) const;

  const ReadingRules* rules_;
  std::optional<bool> sequences_;
};

/// Names the first ten files and rows that are left out, as they come, and gives the total.
class LeftOut {
 public:
  explicit LeftOut(NoticeHandler on_notice) : on_notice_(std::move(on_notice)) {}

  void add_file(const Message& fault) { add(files_, fault); }
  void add_row(const Message& fault) { add(rows_, fault); }

  [[nodiscard]] bool empty() const { return files_.total + rows_.total == 0; }
  void report_total() const;

 private:
  /// Files and rows have ten each, so that bad rows cannot hide the name of a whole file.
  struct Count {
    std::string_view noun;
    std::uint64_t total = 0;
  };

  void add(Count& count, const Message& fault);

  NoticeHandler on_notice_;
  Count files_{"file"};
  Count rows_{"row"};
};

}  // namespace psidx::detail
