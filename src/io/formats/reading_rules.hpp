#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "io/formats/recipe.hpp"
#include "io/formats/record_sink.hpp"
#include "io/paths/input_file.hpp"
#include "psidx/input/notice.hpp"

namespace psidx::detail {

/// What the reader needs to know of the build that it serves.
struct ReadingContext {
  /// Whether the index holds sequences, if that is settled already.
  std::optional<bool> sequences = {};
  /// That of the index which is added to.
  std::optional<Recipe> recipe = {};
  /// Where an archive's files wait, and under `skip_bad` a pipe's bytes. Empty: the system's temporary
  /// folder.
  std::filesystem::path tmp = {};
  /// The files are some of many, so it is no error if they all are bad, or all lack a field.
  bool is_part = false;
  /// With `is_part`, hears of each field that the files lack, as the option that names it.
  std::function<void(const Message&)> on_unused_field = {};
};

/// `InputOptions`, checked, and completed from the index that is added to.
struct ReadingRules {
  /// Throws ArgumentError for options that cannot go together.
  ReadingRules(const InputOptions& given, const ReadingContext& context);

  InputFormat format = InputFormat::automatic;
  std::string encoding;
  /// Never empty.
  std::vector<std::string> fields;
  std::optional<std::string> id_field;
  std::vector<std::string> keep;
  /// `fields`, then the id field if there is one, and then `keep`.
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
  /// The options that give these rules by themselves.
  std::optional<Recipe> recipe;
};

}  // namespace psidx::detail
