#include "message.hpp"
#include "patterns.hpp"
#include "psidx/search/continuations.hpp"
#include "query.hpp"

namespace psidx::cli {
namespace {

struct NextArguments {
  IndexArgument index;
  Patterns patterns;
  ContinuationOptions options;
};

ContinuationOptions next_options(const NextArguments& arguments, const Console& console) {
  ContinuationOptions options = arguments.options;
  options.threads = console.threads();
  options.raw_bytes = console.was_given("--escapes");
  return options;
}

std::string answer_continuations(const Index& index, Patterns::Strings patterns,
                                 const ContinuationOptions& options) {
  MessageWriter reply;
  for (const auto& [pattern, text, count] : continuations(index, patterns, options))
    reply.number(pattern).text(text).number(count);
  return reply.finish();
}

std::vector<Continuation> continuations_of(const Index& index, const PatternBatch& batch,
                                           const ContinuationOptions& options) {
  if (batch.replies.empty()) return continuations(index, batch.patterns, options);
  std::vector<Continuation> all;
  for (MessageReader reader(batch.replies.front()); !reader.at_end();) {
    all.push_back({reader.number(), std::string(reader.text()), reader.number()});
  }
  return all;
}

void print_continuations(const NextArguments& arguments, Console& console) {
  const ContinuationOptions options = next_options(arguments, console);
  const SearchOptions search{.strand = options.strand,
                             .iupac = options.iupac,
                             .ignore_case = options.ignore_case,
                             .il = options.il,
                             .normalize = options.normalize};
  const Index index = arguments.index.open(console);
  const Table table(console.json(), {"label", "continuation", "count"});
  // The commonest of all need not be among the commonest of any shard.
  const Relay relay(index, console, Division::none, [&](const PatternBatch& batch) {
    for (const auto& [pattern, text, count] : continuations_of(index, batch, options)) {
      table.row(console.out()).text(batch.labels[pattern]).context(text).number(count).end();
      console.out().flush_if_full();
    }
  });
  arguments.patterns.for_each_batch(index, search, console, relay);
}

void declare_next(Command& command) {
  auto& arguments = command.make<NextArguments>();
  ContinuationOptions& options = arguments.options;
  arguments.index.declare(command);
  arguments.patterns.declare(command, "PATTERN");
  command.option("-n,--length", "LENGTH", store_between(options.length, 1, UINT64_MAX),
                 "How many characters make a continuation (default: 1)");
  command.option("--top", "K", store(options.top), "Print the K commonest; 0 for all (default: 10)");
  command.flag("--before", options.before, "Look at what precedes the pattern");
  command.choice<Strand>("--strand", options.strand,
                         {{"forward", Strand::forward}, {"reverse", Strand::reverse}, {"both", Strand::both}},
                         "The strands of DNA to look at (default: forward)");
  declare_iupac(command, options.iupac);
  command.flag("--il", options.il, "In protein, let I and L in the pattern match each other");
  command.flag("-i,--ignore-case", options.ignore_case, "Ignore the pattern's case, in any script");
  declare_normalize(command, options.normalize);
  command.describe(
      "Prints label, continuation and count for the commonest strings that follow each pattern: by falling "
      "count, then in byte order. One that a record's end cuts short counts as it is, and an empty one "
      "prints "
      "as a dot.");
  command.example("psidx next corpus.psidx 'the capital of ' -n 6", "See how a phrase goes on");
  command.example("psidx next genome.psidx GATTACA --before --top 0", "Count each base before a motif");
  command.runs([&](Console& console) { print_continuations(arguments, console); });
  command.answers([&](const Index& part, Patterns::Strings patterns, Console& console) {
    return answer_continuations(part, patterns, next_options(arguments, console));
  });
}

const Subcommand next_subcommand(Topic::query, "next", "Count what follows or precedes patterns",
                                 declare_next);

}  // namespace
}  // namespace psidx::cli
