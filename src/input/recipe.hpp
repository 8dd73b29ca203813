#pragma once

#include <optional>

#include "psidx/input/input_options.hpp"
#include "store/archive.hpp"

namespace psidx::detail {

/// How an index's files were divided into records: the format, fields and id field, which `add` uses again.
class Recipe {
 public:
  /// Nothing, if the options say no more than the files will. So FASTA gives the same index whether its
  /// format was named or not.
  static std::optional<Recipe> of(const InputOptions& options);

  /// Throws FormatError if the recipe is damaged.
  [[nodiscard]] InputOptions options() const;

  void fields(Archive& archive) { archive.field("", words_); }

 private:
  /// The format's name, the id field and the fields, each after its length as a varint.
  Array<char> words_;
};

/// The fields that were asked for, by either member.
std::vector<std::string> given_fields(const InputOptions& options);

}  // namespace psidx::detail
