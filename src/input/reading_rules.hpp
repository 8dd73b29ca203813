#pragma once

#include <optional>
#include <string>
#include <vector>

#include "input/record_reader.hpp"

namespace psidx::detail {

/// `InputOptions`, checked, and completed from the index that is added to.
struct ReadingRules {
  /// Throws ArgumentError for options that cannot go together.
  ReadingRules(const InputOptions& given, const ReadingContext& context);

  InputFormat format = InputFormat::automatic;
  std::string encoding;
  /// Never empty.
  std::vector<std::string> fields;
  std::optional<std::string> id_field;
  /// `fields`, and then the id field if there is one.
  std::vector<std::string> wanted;
  decltype(InputOptions::parquet_rows) parquet_rows;
  bool prefix_names = false;
  std::optional<bool> ungap;
  PathFilter paths;
  bool hidden = false;
  std::optional<bool> gitignore;
  std::optional<bool> follow;
  bool skip_bad = false;
  /// Whether a field was asked for.
  bool seeks_data_sets = false;
  /// Whether `automatic` takes whatever starts with a header for sequences.
  bool expects_sequences = false;
};

}  // namespace psidx::detail
