#include "psidx.hpp"

#include <algorithm>
#include <new>

#include "query/query_command.hpp"

namespace psidx::cli {

std::span<const Subcommand> all_subcommands() {
  using Group = service::QueryType::Group;
  for (const service::QueryType& type : service::QueryType::all()) {
    if (type.group == Group::words || std::ranges::count(Subcommand::all(), type.name, &Subcommand::name) > 0)
      continue;
    const Subcommand added(type.group == Group::inspect ? Topic::inspect : Topic::query, type.name,
                           type.summary, [type](Command& command) { declare_query(command, type); });
  }
  return Subcommand::all();
}

Command declare_program(CommonOptions& common) {
  Command program("psidx", "Index genomes and text, then count, locate and extract from the index alone");
  program.describe(
      "Results go to standard output and messages to standard error. The file name - is standard input, and "
      "-- ends the options. The exit status is 0 on success, no hits included, and 2 on an error; only grep "
      "exits 1, for no match.");
  program.example("psidx build genome.fa.gz -o genome.psidx", "Build an index");
  program.example("psidx locate genome.psidx GATTACA -C 10", "Find a pattern, with 10 letters each side");
  program.example("psidx extract genome.psidx chr1:1001-1100", "Get a region back");
  for (const Subcommand& entry : all_subcommands()) {
    entry.declare(program.subcommand(std::string(entry.name), std::string(entry.summary), entry.topic));
  }
  add_common_options(program, common);
  return program;
}

int run_program(std::span<const std::string> words, std::string_view version) {
  try {
    CommonOptions common;
    return run_command(declare_program(common), common, words, version);
  } catch (const std::bad_alloc&) {
    report_error("out of memory; try fewer threads, or a smaller --memory for a build");
  } catch (const Error& error) {
    report_error(error.message());
  } catch (const std::exception& error) {
    report_error(error.what());
  }
  return error_status;
}

}  // namespace psidx::cli
