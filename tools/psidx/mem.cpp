#include "patterns.hpp"
#include "psidx/search/maximal_matches.hpp"
#include "query.hpp"

namespace psidx::cli {
namespace {

struct MemArguments {
  IndexArgument index;
  Patterns queries;
  MaximalMatchOptions options;
};

void print_maximal_matches(const MemArguments& arguments, Console& console) {
  MaximalMatchOptions options = arguments.options;
  options.threads = console.threads();
  const Index index = arguments.index.open();
  const Table table(console.json(), {"label", "start", "end", "count"});
  Output& out = console.out();
  arguments.queries.for_each_batch(
      index.content() != Content::text, console, [&](Patterns::Strings labels, Patterns::Strings queries) {
        for (const MaximalMatch& match : maximal_matches(index, queries, options)) {
          table.row(out)
              .text(labels[match.query])
              .number(match.start)
              .number(match.end)
              .number(match.count)
              .end();
          out.flush_if_full();
        }
      });
}

void declare_mem(Command& command) {
  auto& arguments = command.make<MemArguments>();
  arguments.index.declare(command);
  arguments.queries.declare(command, "QUERY");
  command.option("-l,--min-length", "MIN", store_between(arguments.options.min_length, 1, UINT64_MAX),
                 "Leave out shorter matches (default: 20)");
  declare_strand(command, arguments.options.strand);
  command.describe(
      "Prints label, start, end and count for each stretch of a query that occurs in the index and lies in "
      "no "
      "longer such stretch. Start and end are places in the query, 0-based and half-open.");
  command.example("psidx mem genome.psidx -f contigs.fa -l 31", "Find what the contigs share with a genome");
  command.example("psidx mem corpus.psidx -f questions.txt -l 50", "Find copied passages in each line");
  command.runs([&](Console& console) { print_maximal_matches(arguments, console); });
}

const Subcommand mem_subcommand(Topic::query, "mem", "Find the longest stretches of a query that occur",
                                declare_mem);

}  // namespace
}  // namespace psidx::cli
