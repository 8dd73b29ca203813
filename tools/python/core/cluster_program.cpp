#include "cluster_program.hpp"

#include "building.hpp"
#include "frame/program.hpp"
#include "query/query_command.hpp"
#include "reading_options.hpp"

namespace psidx::python {
namespace {

using cli::Command;
using cli::Option;

/// Each option still checks its value, and is then kept for the package, whose keywords have the same names.
void declare_psidx_build_options(Command& command, ClusterArguments& arguments) {
  auto& checked = command.make<BuildOptions>();
  cli::declare_reading(command, checked);
  cli::declare_building_options(command, checked);
  for (Option& option : command.options()) {
    option.set = [&arguments, &option, check = std::move(option.set)](const std::string& typed) {
      check(typed);
      arguments.build_options.emplace_back(option.long_name,
                                           option.value_name.empty() ? std::nullopt : std::optional(typed));
    };
  }
  command.option_named("--force").help = "Replace the shards of other inputs";
  command.option_named("--memory").help =
      "Keep each worker's build within SIZE (default: half of its memory)";
}

void declare_cluster_build(Command& command, ClusterArguments& arguments) {
  command.operands("INPUT", arguments.inputs, "Files or folders that every worker can read").required();
  declare_psidx_build_options(command, arguments);
  command
      .option("-o,--output", "DIR", cli::store(arguments.output),
              "The folder of shards; a build into it resumes")
      .required();
  command
      .option("--shard-size", "SIZE", cli::store_size(arguments.shard_size),
              "The most symbols in a shard, such as 1G")
      .required();
  command.example("psidx-cluster build reads/ -o reads.shards --shard-size 1G --local 4",
                  "Build on this machine");
}

void declare_where(Command& command, ClusterArguments& arguments) {
  constexpr std::uint64_t most_local_workers = 4096;
  command
      .option("--local", "N", cli::store_between(arguments.local, 1, most_local_workers),
              "Start N workers on loopback (default: one for each core that memory allows)")
      .excludes("--scheduler");
  command.option("--scheduler", "ADDRESS", cli::store(arguments.scheduler), "Use a running Dask cluster");
  command.option_named("--threads").help = "Use N threads in each worker (default: its share of the cores)";
}

}  // namespace

Command declare_cluster_program(ClusterArguments& arguments, Command::Action build) {
  Command program("psidx-cluster", "Build and query a folder of psidx shards on a Dask cluster");
  program.describe("A query takes the options of psidx's, and prints what that does.");
  program.example("psidx-cluster build reads/ -o reads.shards --shard-size 1G", "Build on this machine");
  program.example("psidx-cluster count reads.shards -f probes.fa --scheduler tcp://head:8786",
                  "Count on a running cluster");
  Command& building = program.subcommand("build", "Index sequences or text, in shards", cli::Topic::build);
  declare_cluster_build(building, arguments);
  building.runs(std::move(build));
  for (const service::QueryType& type : service::QueryType::all()) {
    if (type.make()->division() == service::Division::client) continue;
    cli::declare_query(
        program.subcommand(std::string(type.name), std::string(type.summary), cli::Topic::query), type);
  }
  cli::add_common_options(program, arguments.common);
  for (Command& command : program.subcommands()) declare_where(command, arguments);
  return program;
}

}  // namespace psidx::python
