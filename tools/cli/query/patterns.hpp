/// Patterns as the searching subcommands take them: typed, in files, or both.
#pragma once

#include <string>
#include <vector>

#include "frame/command.hpp"
#include "service/run.hpp"

namespace psidx::cli {

class Patterns {
 public:
  /// Declares the operands, -f, and the options on how to read its files.
  void declare(Command& command, const service::Declaration& query);
  /// Sets the parameters that those options bear on.
  void complete(service::Request& request) const;
  /// Adds the typed ones, and then the files'. Throws ArgumentError if neither was given, or if a typed one
  /// is empty.
  void feed(service::Run& run, const service::Request& request, const service::AnyIndex& index,
            const Console& console) const;

 private:
  void refuse_misuse() const;
  void feed_typed(service::Run& run) const;

  std::string noun_;
  std::vector<std::string> typed_;
  std::vector<std::string> files_;
  PatternFileOptions file_options_;
};

}  // namespace psidx::cli
