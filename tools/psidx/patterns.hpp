/// Patterns as the searching subcommands take them: typed, in a file, or both.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "frame/command.hpp"
#include "psidx/input/pattern_reader.hpp"

namespace psidx::cli {

class Patterns {
 public:
  using Strings = std::span<const std::string_view>;
  using BatchHandler = std::function<void(Strings labels, Strings patterns)>;

  /// Declares the operands, which `noun` names ("PATTERN"), and -f, --escapes and --encoding.
  void declare(Command& command, const std::string& noun);

  /// The typed ones, and then each file's, a batch at a time. `sequences` is as in PatternFileOptions.
  /// Throws ArgumentError if neither was given, or if a pattern is empty.
  void for_each_batch(bool sequences, const Console& console, const BatchHandler& take) const;
  /// The same, but hands each file over whole.
  void for_each_batch(bool sequences, const Console& console, const BatchHandler& take,
                      const std::function<void(PatternReader&)>& take_file) const;

 private:
  std::string noun_;
  std::vector<std::string> typed_;
  std::vector<std::string> files_;
  bool escapes_ = false;
  std::string encoding_;
};

}  // namespace psidx::cli
