/// Patterns as the searching subcommands take them: typed, in files, or both.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "frame/command.hpp"
#include "psidx/index/index.hpp"
#include "relay.hpp"

namespace psidx::cli {

class Patterns {
 public:
  using Strings = std::span<const std::string_view>;
  using BatchHandler = std::function<void(Strings labels, Strings patterns)>;

  /// Declares the operands, which `noun` names ("PATTERN"), -f, and the options on how to read them.
  void declare(Command& command, const std::string& noun);
  /// The same for pairs of primers. They come two by two, forward and reverse, under one label.
  void declare_pairs(Command& command);
  void keep_qualities() { file_options_.qualities = true; }

  /// The typed ones, and then each file's, checked, a batch at a time. At the end it tells what the checker
  /// found. Throws ArgumentError if neither was given, or if a typed one is empty.
  void for_each_batch(const Index& index, const SearchOptions& options, const Console& console,
                      const Relay& relay) const;
  /// The same for text, unchecked.
  void for_each_batch(const Console& console, const BatchHandler& take) const;

  /// For a search that checks them itself: hands over the typed ones, and then a reader of the files.
  void with_checker(const Index& index, SearchOptions options, const Console& console,
                    const std::function<void(PatternChecker&, Strings labels, Strings patterns)>& take_typed,
                    const std::function<void(PatternChecker&, PatternReader&)>& take_files) const;

 private:
  void declare_reading(Command& command);
  void read(Content content, const Console& console, const BatchHandler& take_typed,
            const std::function<void(PatternReader&)>& take_files) const;
  void hand_over_typed(const BatchHandler& take) const;

  std::string noun_;
  std::vector<std::string> typed_;
  std::vector<std::string> files_;
  PatternFileOptions file_options_;
};

}  // namespace psidx::cli
