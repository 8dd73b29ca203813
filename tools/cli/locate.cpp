#include <algorithm>
#include <numeric>

#include "hit_rows.hpp"
#include "message.hpp"
#include "patterns.hpp"
#include "plot_option.hpp"
#include "psidx/error.hpp"
#include "psidx/search/sam.hpp"
#include "query.hpp"
#include "tolerance_options.hpp"

namespace psidx::cli {
namespace {

struct LocateArguments {
  IndexArgument index;
  Patterns patterns;
  SearchOptions options;
  PlotOption plot;
  bool sam = false;
  std::optional<std::uint64_t> context;
  std::optional<std::uint64_t> before;
  std::optional<std::uint64_t> after;
};

SearchOptions locating_options(const LocateArguments& arguments, Console& console) {
  SearchOptions options = arguments.options;
  options.threads = console.threads();
  options.raw_bytes = console.was_given("--escapes");
  options.reads = arguments.sam;
  options.on_progress = search_progress(console);
  if (arguments.context || arguments.before || arguments.after) {
    const std::uint64_t both = arguments.context.value_or(0);
    options.context = {.before = arguments.before.value_or(both), .after = arguments.after.value_or(both)};
  }
  return options;
}

/// A 1 comes before each batch of hits, and a 0 after the last.
std::string answer_hits(const Index& part, Patterns::Strings patterns, const SearchOptions& options) {
  MessageWriter reply;
  const std::uint64_t patterns_cut = part.locate_many(patterns, options, [&](const HitBatch& batch) {
    reply.number(1).rows(batch.hits).number(batch.contexts.size());
    for (const auto& [left, match, right] : batch.contexts) reply.text(left).text(match).text(right);
  });
  return reply.number(0).number(patterns_cut).finish();
}

/// As `Index::locate_many`, from the replies that `answer_hits` made, in one call of `handler`.
std::uint64_t join_hits(std::span<const std::string> replies, const Index::HitHandler& handler) {
  std::vector<Hit> hits;
  std::vector<ContextView> contexts;
  std::uint64_t patterns_cut = 0;
  for (const std::string& reply : replies) {
    MessageReader reader(reply);
    while (reader.number() != 0) {
      reader.append_rows(hits);
      for (auto left = reader.number(); left > 0; --left)
        contexts.push_back({reader.text(), reader.text(), reader.text()});
    }
    patterns_cut += reader.number();
  }
  std::vector<std::size_t> order(hits.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return hits[i].pattern; });
  const auto in_order = [&]<class Item>(const std::vector<Item>& items) {
    std::vector<Item> sorted(items.size());
    for (std::size_t i = 0; i < items.size(); ++i) sorted[i] = items[order[i]];
    return sorted;
  };
  handler({in_order(hits), in_order(contexts)});
  return patterns_cut;
}

/// Each of these two returns how many patterns have more hits than it printed.
std::uint64_t print_rows(const Index& index, const SearchOptions& options, LocateArguments& arguments,
                         Console& console) {
  arguments.plot.begin(index);
  HitRows rows(
      console, index.record_count(), [&](std::uint64_t record) { return index.name(record); }, options);
  std::uint64_t patterns_cut = 0;
  const Relay relay(index, console, division_for(options), [&](const PatternBatch& batch) {
    arguments.plot.add_labels(batch.labels);
    const auto print = [&](const HitBatch& hits) {
      rows.print(batch.labels, hits);
      arguments.plot.add_hits(hits.hits);
    };
    patterns_cut += batch.replies.empty() ? index.locate_many(batch.patterns, options, print)
                                          : join_hits(batch.replies, print);
  });
  arguments.patterns.for_each_batch(index, options, console, relay);
  console.out().flush();
  arguments.plot.finish(options);
  return patterns_cut;
}

std::uint64_t print_sam(const Index& index, const SearchOptions& options, LocateArguments& arguments,
                        Console& console) {
  if (console.json()) throw ArgumentError("--sam and --json are two formats; give one or the other");
  SamWriter sam(index, options, [&](std::string_view text) { console.out().write(text); }, console.notices());
  std::uint64_t patterns_cut = 0;
  arguments.patterns.keep_qualities();
  const Relay relay(index, console, division_for(options), [&](const PatternBatch& batch) {
    const auto print = [&](const HitBatch& all) {
      sam.write(batch.labels, batch.patterns, batch.qualities, all.hits);
    };
    patterns_cut += batch.replies.empty() ? sam.write(batch.labels, batch.patterns, batch.qualities)
                                          : join_hits(batch.replies, print);
  });
  arguments.patterns.for_each_batch(index, options, console, relay);
  console.out().flush();
  return patterns_cut;
}

void locate(LocateArguments& arguments, Console& console) {
  const SearchOptions options = locating_options(arguments, console);
  const std::uint64_t patterns_cut =
      (arguments.sam ? print_sam : print_rows)(arguments.index.open(console), options, arguments, console);
  note_more_hits(console, patterns_cut, options.max_hits);
}

void declare_locate(Command& command) {
  auto& arguments = command.make<LocateArguments>();
  arguments.index.declare(command);
  arguments.patterns.declare(command, "PATTERN");
  declare_matching(command, arguments.options);
  declare_tolerance(command, arguments.options);
  declare_circular(command, arguments.options.circular);
  command.option("-C,--context", "N", store(arguments.context), "Show N bytes on each side of a hit");
  command.option("-B,--before-context", "N", store(arguments.before), "Show N bytes before, or upstream");
  command.option("-A,--after-context", "N", store(arguments.after), "Show N bytes after, or downstream");
  command.flag("--chars", arguments.options.chars, "Count context in characters of UTF-8, and not in bytes");
  command.option("--max-hits", "N", store(arguments.options.max_hits),
                 "Print at most N hits of each pattern");
  command.flag("--sam", arguments.sam, "Print SAM, with a row for each pattern that has no hit too")
      .excludes("--plot");
  arguments.plot.declare(command);
  command.describe(
      "Prints BED6: record, start, end, label, mismatches and strand, 0-based and half-open, in forward "
      "coordinates. Hits come by pattern, record and start. Context adds the columns left, match and right, "
      "which are reverse-complemented for a hit on the - strand. With --edits, the fifth column is the edit "
      "distance. --bulges adds a last column: ., DNA:n or RNA:n.");
  command.example("psidx locate genome.psidx GATTACA -C 10", "Show each hit with ten bases on each side");
  command.example("psidx locate genome.psidx -f primers.fa -m 2 > sites.bed", "Allow two substitutions");
  command.example("psidx locate genome.psidx -f reads.fq --edits 4 --best --sam", "Map reads");
  command.example("psidx locate genome.psidx -f guides.txt --pam NGG -m 4", "List where guides may cut");
  command.example("psidx locate books.psidx -i 'white whale' --max-hits 5", "Look at a few hits in text");
  command.runs([&](Console& console) { locate(arguments, console); });
  command.answers([&](const Index& part, Patterns::Strings patterns, Console& console) {
    return answer_hits(part, patterns, locating_options(arguments, console));
  });
}

const Subcommand locate_subcommand(Topic::query, "locate", "List where patterns occur, with context",
                                   declare_locate);

}  // namespace
}  // namespace psidx::cli
