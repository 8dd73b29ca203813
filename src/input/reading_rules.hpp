#pragma once

#include "input/record_reader.hpp"

namespace psidx::detail {

/// The options, checked, and completed from the index that is added to. `fields` is never empty.
struct ReadingRules : InputOptions {
  /// Throws ArgumentError for options that cannot go together.
  ReadingRules(const InputOptions& given, const ReadingContext& context);

  /// `fields`, and then the id field if there is one.
  std::vector<std::string> wanted;
  /// Whether `automatic` takes data sets by their content.
  bool seeks_data_sets = false;
  /// Whether it takes GenBank and EMBL.
  bool seeks_flat_files = false;
  /// Whether it takes whatever starts with a header for sequences.
  bool expects_sequences = false;
};

}  // namespace psidx::detail
