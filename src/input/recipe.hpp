#pragma once

#include <optional>

#include "psidx/input/input_options.hpp"
#include "store/archive.hpp"

namespace psidx::detail {

/// How an index's files were divided into records: the format, fields and id field, which `add` uses again.
class Recipe {
 public:
  void fields(Archive& archive) { archive.field("", words_); }

 private:
  /// The format's name, the id field and the fields, each after its length as a varint.
  Array<char> words_;
};

}  // namespace psidx::detail
