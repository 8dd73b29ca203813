#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "psidx/input/input_options.hpp"
#include "store/archive.hpp"

namespace psidx::detail {

/// The options with which an index's files were read, which `add` uses again.
class Recipe {
 public:
  /// Nothing, if the options say no more than the files will. So FASTA gives the same index whether its
  /// format was named or not.
  static std::optional<Recipe> of(const InputOptions& options);

  /// For two indexes that are merged: it follows the first, but also leaves out what the second would,
  /// other than by its globs to include.
  static std::optional<Recipe> merged(const std::optional<Recipe>& first,
                                      const std::optional<Recipe>& second);

  /// What an `add` has excluded stays excluded. Its other options hold only for that once.
  static std::optional<Recipe> after_adding(const std::optional<Recipe>& stored, const InputOptions& given);

  /// Only the options that decide what records a file gives, and not which files are read.
  static std::optional<Recipe> for_one_file(const std::optional<Recipe>& recipe);

  /// As one string, which is empty for the defaults.
  static std::string pack(const std::optional<Recipe>& recipe);
  static std::optional<Recipe> unpack(std::string_view packed);

  /// Throws FormatError if the recipe is damaged.
  [[nodiscard]] InputOptions options() const;

  void fields(Archive& archive) {
    archive.field("", words_);
    archive.field("options", options_);
  }

 private:
  /// The format's name, the id field and the fields, each after its length as a varint.
  Array<char> words_;
  /// The name and the value of each other option, likewise, if there is any.
  std::optional<Array<char>> options_;
};

}  // namespace psidx::detail
