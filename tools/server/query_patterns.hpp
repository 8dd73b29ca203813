#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/arguments.hpp"
#include "service/run.hpp"

namespace psidx::server {

/// The parameters that stand for a command's operands and its -f.
class QueryPatterns {
 public:
  explicit QueryPatterns(const service::Declaration& query);

  /// Returns false for one that is not its own.
  bool take(const Argument& argument);
  /// Reads the list, and sets what the patterns imply.
  void complete(service::Request& request, const service::AnyIndex& index, const NoticeHandler& on_notice);
  void feed(service::Run& run) const;

  bool has_list() const { return list_.has_value(); }
  /// One for each pattern.
  const std::vector<std::string>& labels() const { return labels_; }
  const std::vector<std::string>& patterns() const { return patterns_; }

 private:
  void add(std::string label, std::string pattern);
  void add_typed();
  void read_list(const NoticeHandler& on_notice);

  bool is_wanted_;
  PatternFileOptions reading_;
  std::vector<std::string> typed_;
  std::vector<std::string> reverse_primers_;
  std::optional<std::string> list_;

  std::vector<std::string> labels_;
  std::vector<std::string> patterns_;
  bool are_reads_ = false;
};

/// A flag's value: true if it has none. Throws ArgumentError.
bool flag_value(const Argument& argument);

}  // namespace psidx::server
