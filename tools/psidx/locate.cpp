#include "hit_rows.hpp"
#include "patterns.hpp"
#include "plot_option.hpp"
#include "query.hpp"
#include "tolerance_options.hpp"

namespace psidx::cli {
namespace {

struct LocateArguments {
  IndexArgument index;
  Patterns patterns;
  SearchOptions options;
  PlotOption plot;
  std::optional<std::uint64_t> context;
  std::optional<std::uint64_t> before;
  std::optional<std::uint64_t> after;
};

void locate(LocateArguments& arguments, Console& console) {
  SearchOptions options = arguments.options;
  options.threads = console.threads();
  options.on_progress = search_progress(console);
  if (arguments.context || arguments.before || arguments.after) {
    const std::uint64_t both = arguments.context.value_or(0);
    options.context = {.before = arguments.before.value_or(both), .after = arguments.after.value_or(both)};
  }
  const Index index = arguments.index.open();
  arguments.plot.begin(index);
  HitRows rows(
      console, index.record_count(), [&](std::uint64_t record) { return index.name(record); }, options);
  std::uint64_t patterns_cut = 0;
  arguments.patterns.for_each_batch(
      index.content() != Content::text, console, [&](Patterns::Strings labels, Patterns::Strings patterns) {
        arguments.plot.add_labels(labels);
        patterns_cut += index.locate_many(patterns, options, [&](const HitBatch& batch) {
          rows.print(labels, batch);
          arguments.plot.add_hits(batch.hits);
        });
      });
  console.out().flush();
  arguments.plot.finish(options);
  note_more_hits(console, patterns_cut, options.max_hits);
}

void declare_locate(Command& command) {
  auto& arguments = command.make<LocateArguments>();
  arguments.index.declare(command);
  arguments.patterns.declare(command, "PATTERN");
  declare_matching(command, arguments.options);
  declare_tolerance(command, arguments.options);
  command.option("-C,--context", "N", store(arguments.context), "Show N bytes on each side of a hit");
  command.option("-B,--before-context", "N", store(arguments.before), "Show N bytes before, or upstream");
  command.option("-A,--after-context", "N", store(arguments.after), "Show N bytes after, or downstream");
  command.flag("--chars", arguments.options.chars, "Count context in characters of UTF-8, and cut none");
  command.option("--max-hits", "N", store(arguments.options.max_hits),
                 "Print at most N hits of each pattern");
  arguments.plot.declare(command);
  command.describe(
      "Prints BED6: record, start, end, label, mismatches and strand, 0-based and half-open, in forward "
      "coordinates. Hits come by pattern, record and start. Context adds the columns left, match and right, "
      "which are reverse-complemented for a hit on the - strand.");
  command.example("psidx locate genome.psidx GATTACA -C 10", "Show each hit with ten bases on each side");
  command.example("psidx locate genome.psidx -f primers.fa -m 2 > sites.bed", "Allow two substitutions");
  command.example("psidx locate books.psidx -i 'white whale' --max-hits 5", "Look at a few hits in text");
  command.runs([&](Console& console) { locate(arguments, console); });
}

const Subcommand locate_subcommand(Topic::query, "locate", "List where patterns occur, with context",
                                   declare_locate);

}  // namespace
}  // namespace psidx::cli
