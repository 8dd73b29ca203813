#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "io/formats/format_choice.hpp"

namespace psidx::detail {

/// The records of one file. What it gives lasts until the next call.
class RecordSource {
 public:
  virtual ~RecordSource() = default;
  /// Moves on, once `next_bytes` has finished the last record. Nothing at the file's end. A data set can go
  /// on after a BadRow.
  virtual std::optional<RecordHead> next_record() = 0;
  /// More of the record; empty at its end.
  virtual std::string_view next_bytes() = 0;
};

/// What the data sets that were read have shown of the fields.
struct FieldUse {
  explicit FieldUse(const ReadingRules& rules) : is_found(rules.wanted.size()) {}

  bool has_data_set = false;
  bool has_row = false;
  /// For each of `ReadingRules::wanted`.
  std::vector<bool> is_found;
};

/// For each of these, the arguments that are references must outlive the source.
std::unique_ptr<RecordSource> text_source(OpenedFile file, Notices& notices);
std::unique_ptr<RecordSource> sequence_source(OpenedFile file, const ReadingRules& rules, Notices& notices);
std::unique_ptr<RecordSource> data_set_source(OpenedFile file, const ReadingRules& rules, FieldUse& use,
                                              Notices& notices);

/// Whichever of the three the file's format calls for.
inline std::unique_ptr<RecordSource> record_source(OpenedFile file, const ReadingRules& rules, FieldUse& use,
                                                   Notices& notices) {
  if (holds_sequences(file.format)) return sequence_source(std::move(file), rules, notices);
  if (holds_fields(file.format)) return data_set_source(std::move(file), rules, use, notices);
  return text_source(std::move(file), notices);
}

}  // namespace psidx::detail
