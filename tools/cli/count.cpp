#include <algorithm>

#include "message.hpp"
#include "patterns.hpp"
#include "query.hpp"
#include "tolerance_options.hpp"

namespace psidx::cli {
namespace {

struct CountArguments {
  IndexArgument index;
  Patterns patterns;
  SearchOptions options;
  bool by_record = false;
};

std::string answer_counts(const Index& part, Patterns::Strings patterns, const CountArguments& arguments) {
  if (!arguments.by_record)
    return MessageWriter().rows(part.count_many(patterns, arguments.options)).finish();
  MessageWriter reply;
  part.count_by_record(patterns, arguments.options,
                       [&](std::span<const RecordCount> counts) { reply.rows(counts); });
  return reply.finish();
}

std::vector<std::uint64_t> totals_of(const Index& index, const PatternBatch& batch,
                                     const SearchOptions& options) {
  if (batch.replies.empty()) return index.count_many(batch.patterns, options);
  std::vector<std::uint64_t> totals(batch.patterns.size());
  for (const std::string& reply : batch.replies) {
    std::ranges::transform(totals, MessageReader(reply).rows<std::uint64_t>(), totals.begin(), std::plus());
  }
  return totals;
}

void print_totals(const Index& index, const CountArguments& arguments, Console& console) {
  const Table table(console.json(), {"label", "count"});
  const auto print = [&](Patterns::Strings labels, std::span<const std::uint64_t> counts) {
    for (std::size_t i = 0; i < labels.size(); ++i)
      table.row(console.out()).text(labels[i]).number(counts[i]).end();
    console.out().flush_if_full();
  };
  const SearchOptions& options = arguments.options;
  const Relay relay(index, console, division_for(options), [&](const PatternBatch& batch) {
    print(batch.labels, totals_of(index, batch, options));
  });
  arguments.patterns.with_checker(
      index, options, console,
      [&](PatternChecker& checker, Patterns::Strings labels, Patterns::Strings patterns) {
        relay.pass(checker, labels, patterns);
      },
      [&](PatternChecker& checker, PatternReader& reader) {
        if (console.workers() == nullptr) return index.count_many(reader, checker, options, print);
        // That call refuses wrong options before it reads, and even if there is nothing to read.
        static_cast<void>(index.count_many({}, options));
        relay.pass(checker, reader);
      });
}

void print_by_record(const Index& index, const CountArguments& arguments, Console& console) {
  const Table table(console.json(), {"label", "record", "count"});
  CachedColumn names = record_names(index, table, 1);
  const Relay relay(index, console, division_for(arguments.options), [&](const PatternBatch& batch) {
    const auto print = [&](std::span<const RecordCount> counts) {
      for (const auto& [pattern, record, count] : counts) {
        table.row(console.out()).text(batch.labels[pattern]).prepared(names[record]).number(count).end();
        console.out().flush_if_full();
      }
    };
    if (batch.replies.empty()) return index.count_by_record(batch.patterns, arguments.options, print);
    print(joined_rows(batch.replies, &RecordCount::pattern));
  });
  arguments.patterns.for_each_batch(index, arguments.options, console, relay);
}

void declare_count(Command& command) {
  auto& arguments = command.make<CountArguments>();
  arguments.index.declare(command);
  arguments.patterns.declare(command, "PATTERN");
  declare_matching(command, arguments.options);
  declare_tolerance(command, arguments.options);
  declare_circular(command, arguments.options.circular);
  command.flag("--by-record", arguments.by_record,
               "Print label, record and count for each record with a hit");
  command.describe(
      "Prints each pattern's label and count, in the order given. Overlapping occurrences all count. DNA is "
      "searched on both strands, and a site that matches on both counts twice.");
  command.example("psidx count genome.psidx GATTACA", "Count on both strands");
  command.example("psidx count genome.psidx -f reads.fq.gz", "Count each read");
  command.example("psidx count genome.psidx -f primers.csv --column sequence", "Count a sheet's primers");
  command.example("psidx count samples.psidx --by-record -m 1 ACGTTGCAAGGCTTAA", "See which records hold it");
  command.runs([&](Console& console) {
    arguments.options.threads = console.threads();
    arguments.options.raw_bytes = console.was_given("--escapes");
    arguments.options.on_progress = search_progress(console);
    (arguments.by_record ? print_by_record : print_totals)(arguments.index.open(console), arguments, console);
  });
  command.answers([&](const Index& part, Patterns::Strings patterns, Console& console) {
    arguments.options.threads = console.threads();
    arguments.options.raw_bytes = console.was_given("--escapes");
    return answer_counts(part, patterns, arguments);
  });
}

const Subcommand count_subcommand(Topic::query, "count", "Count the occurrences of patterns", declare_count);

}  // namespace
}  // namespace psidx::cli
