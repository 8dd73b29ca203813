/// The command's adapter on the layer of queries.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "frame/command.hpp"
#include "query/patterns.hpp"
#include "query/printer.hpp"
#include "service/run.hpp"

namespace psidx::cli {

/// The INDEX operand, and whether to verify it.
class IndexArgument {
 public:
  void declare(Command& command, bool is_for_words);
  service::AnyIndex open(const Console& console) const;
  const std::string& path() const { return path_; }

 private:
  std::string path_;
  bool is_for_words_ = false;
  OpenOptions opening_;
};

/// A query's command line: the index, its patterns, an option for each parameter, and its help.
class QueryCommand {
 public:
  /// `query` is as for a Request.
  void declare(Command& command, const service::QueryType& type,
               std::unique_ptr<service::Query> query = nullptr);

  service::Request& request() { return *request_; }
  service::Outcome run(Console& console, Printer& printer, const service::RunOptions& options);

 private:
  void declare_parameter(Command& command, const service::Parameter& parameter);

  std::unique_ptr<service::Request> request_;
  IndexArgument index_;
  std::optional<Patterns> patterns_;
  std::optional<std::string> plot_;
};

/// Those that the console's common options call for.
service::RunOptions run_options(Console& console);

/// A constant of this type, at namespace scope, declares the subcommand of a query for which the command
/// reads or prints in a way of its own.
struct QueryAdapter {
  using Declare = void (*)(Command&, const service::QueryType&);
  QueryAdapter(std::string_view name, Declare declare);
};

/// Through its adapter, if it has one.
void declare_query(Command& command, const service::QueryType& type);

}  // namespace psidx::cli
