#include <fmt/format.h>

#include <algorithm>

#include "message.hpp"
#include "patterns.hpp"
#include "psidx/search/maximal_matches.hpp"
#include "query.hpp"

namespace psidx::cli {
namespace {

struct MemArguments {
  IndexArgument index;
  Patterns queries;
  MaximalMatchOptions options;
  bool share = false;
};

void print_stretches(Patterns::Strings labels, std::span<const MaximalMatch> matches, Console& console) {
  const Table table(console.json(), {"label", "start", "end", "count"});
  for (const auto& [query, start, end, count] : matches) {
    table.row(console.out()).text(labels[query]).number(start).number(end).number(count).end();
    console.out().flush_if_full();
  }
}

void print_shares(Patterns::Strings labels, Patterns::Strings queries, std::span<const MaximalMatch> matches,
                  bool sequences, Console& console) {
  const Table table(console.json(), {"label", "copied", "length", "share"});
  for (std::size_t query = 0; query < queries.size(); ++query) {
    std::uint64_t copied = 0;
    // Matches come by start, and may overlap.
    for (std::uint64_t reached = 0; !matches.empty() && matches[0].query == query;
         matches = matches.subspan(1)) {
      copied += matches[0].end - std::max(matches[0].start, reached);
      reached = matches[0].end;
    }
    const std::uint64_t length = sequences && queries[query] == blank_pattern ? 0 : queries[query].size();
    const double share =
        static_cast<double>(copied) / static_cast<double>(std::max<std::uint64_t>(length, 1));
    table.row(console.out())
        .text(labels[query])
        .number(copied)
        .number(length)
        .verbatim(fmt::format("{:.3f}", share))
        .end();
    console.out().flush_if_full();
  }
}

MaximalMatchOptions mem_options(const MemArguments& arguments, const Console& console) {
  MaximalMatchOptions options = arguments.options;
  options.threads = console.threads();
  options.raw_bytes = console.was_given("--escapes");
  options.keep_whole = arguments.share;
  return options;
}

void print_maximal_matches(const MemArguments& arguments, Console& console) {
  const MaximalMatchOptions options = mem_options(arguments, console);
  const Index index = arguments.index.open(console);
  // A share counts letters, but a stretch has its places in the query as typed.
  PatternChecker to_letters(index, {.iupac = false, .skip_bad = true, .raw_bytes = options.raw_bytes});
  const auto check = [&](PatternChecker& checker, Patterns::Strings labels, Patterns::Strings queries,
                         bool are_reads) {
    if (are_reads) return checker.check(queries, labels, true);
    static_cast<void>(maximal_matches(index.part(0, 0), queries, labels, checker, options));
    return arguments.share ? to_letters.check(queries) : queries;
  };
  const auto print = [&](const PatternBatch& batch) {
    std::vector<MaximalMatch> matches = batch.replies.empty()
                                            ? maximal_matches(index, batch.patterns, options)
                                            : joined_rows(batch.replies, &MaximalMatch::query);
    if (!batch.replies.empty()) keep_maximal(matches);
    if (arguments.share) {
      print_shares(batch.labels, batch.patterns, matches, index.content() != Content::text, console);
    } else {
      print_stretches(batch.labels, matches, console);
    }
  };
  arguments.queries.for_each_batch(index, {.strand = options.strand, .iupac = false}, console,
                                   Relay(index, console, Division::by_worker, print, check));
}

void declare_mem(Command& command) {
  auto& arguments = command.make<MemArguments>();
  arguments.index.declare(command);
  arguments.queries.declare(command, "QUERY");
  command.option("-l,--min-length", "MIN", store_between(arguments.options.min_length, 1, UINT64_MAX),
                 "Leave out shorter matches (default: 20)");
  declare_strand(command, arguments.options.strand);
  declare_normalize(command, arguments.options.normalize);
  command.flag(
      "--share", arguments.share,
      "Print label, copied, length and share for each query: how much of it lies in those stretches");
  command.describe(
      "Prints label, start, end and count for each stretch of a query that occurs in the index and lies in "
      "no longer such stretch. Start and end are places in the query, 0-based and half-open.");
  command.example("psidx mem genome.psidx -f contigs.fa -l 31", "Find what the contigs share with a genome");
  command.example("psidx mem corpus.psidx -f questions.txt -l 50", "Find copied passages in each line");
  command.runs([&](Console& console) { print_maximal_matches(arguments, console); });
  command.answers([&](const Index& part, Patterns::Strings queries, Console& console) {
    return MessageWriter().rows(maximal_matches(part, queries, mem_options(arguments, console))).finish();
  });
}

const Subcommand mem_subcommand(Topic::query, "mem", "Find the longest stretches of a query that occur",
                                declare_mem);

}  // namespace
}  // namespace psidx::cli
