#include "psidx/search/pcr.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "message.hpp"
#include "patterns.hpp"
#include "plot_option.hpp"
#include "psidx/search/gel_plot.hpp"
#include "query.hpp"
#include "tolerance_options.hpp"

namespace psidx::cli {
namespace {

struct PcrArguments {
  IndexArgument index;
  Patterns primers;
  PcrOptions options;
  std::optional<bool> iupac;
  bool fasta = false;
  std::optional<std::string> plot;
};

/// Prints products as rows, or with their bases.
class ProductWriter {
 public:
  ProductWriter(const Index& index, bool with_bases, Console& console)
      : index_(&index),
        with_bases_(with_bases),
        console_(&console),
        table_(console.json(), {"record", "start", "end", "label", "mismatches", "strand", "size", "left",
                                "right", "sequence"}),
        names_(record_names(index, table_, 0)) {}
  ProductWriter(const ProductWriter&) = delete;
  ProductWriter& operator=(const ProductWriter&) = delete;
  ~ProductWriter() = default;

  void write(Patterns::Strings labels, std::span<const PrimerPair> pairs, std::span<const Product> products) {
    if (!with_bases_) {
      for (const Product& product : products) begin_row(labels[product.pair], product).end();
      return console_->out().flush_if_full();
    }
    std::vector<Region> regions;
    for (const Product& product : products) regions.push_back(product.region());
    std::string bases;
    const auto take = [&](std::size_t i, std::string_view piece, bool is_last) {
      bases += piece;
      if (!is_last) return;
      const Product& product = products[i];
      write_with_bases(labels[product.pair], product, with_tails(product, pairs[product.pair], bases));
      bases.clear();
    };
    index_->extract_many(regions, take, console_->threads());
  }

 private:
  Row begin_row(std::string_view label, const Product& product) {
    Row row = table_.row(console_->out());
    row.prepared(names_[product.record]).number(product.start).number(product.end).text(label);
    row.number(product.mismatches).text(product.strand() == '-' ? "-" : "+").number(product.size());
    return row.text({&product.left, 1}).text({&product.right, 1});
  }

  void write_with_bases(std::string_view label, const Product& product, std::string_view bases) {
    Output& out = console_->out();
    if (console_->json()) {
      begin_row(label, product).text(bases).end();
    } else {
      constexpr std::size_t width = 60;
      out.append(
          printable(fmt::format(">{}:{}-{}{} {} {}bp", index_->name(product.record), product.start + 1,
                                product.end, product.strand() == '-' ? "/rc" : "", label, product.size())) +
          '\n');
      for (std::size_t done = 0; done < bases.size(); done += width) {
        out.append(bases.substr(done, width));
        out.append('\n');
      }
    }
    out.flush_if_full();
  }

  const Index* index_;
  bool with_bases_;
  Console* console_;
  Table table_;
  CachedColumn names_;
};

bool both_bind(const PairSummary& summary) { return summary.forward_sites > 0 && summary.reverse_sites > 0; }

std::string cause_of_no_product(const PairSummary& summary, std::uint64_t annealing,
                                const PcrOptions& options) {
  if (both_bind(summary))
    return fmt::format("no two face each other at a size from {} to {}", options.min_size, options.max_size);
  if (annealing == 0) return "-m allows mismatches";
  return fmt::format("but their 3' ends do amplify: give --anneal {} if the rest is a tail, or else -m",
                     annealing);
}

void note_pairs_with_no_product(const Index& index, Patterns::Strings labels,
                                std::span<const PrimerPair> pairs, std::span<const PairSummary> summaries,
                                const PcrOptions& options, const Console& console) {
  const auto may_have_tail = [](const PairSummary& summary) {
    return summary.products == 0 && !both_bind(summary);
  };
  std::vector<PrimerPair> unbound;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    if (may_have_tail(summaries[i])) unbound.push_back(pairs[i]);
  }
  const std::vector<std::uint64_t> annealing = longest_annealing(index, unbound, options);
  const auto sites = [](std::uint64_t count) {
    return fmt::format("{} site{}", count, count == 1 ? "" : "s");
  };
  for (std::size_t i = 0, tried = 0; i < pairs.size(); ++i) {
    const PairSummary& summary = summaries[i];
    if (summary.products > 0) continue;
    console.note(
        fmt::format("{} has no product: the forward primer has {}, and the reverse primer has {}; {}",
                    labels[i], sites(summary.forward_sites), sites(summary.reverse_sites),
                    cause_of_no_product(summary, may_have_tail(summary) ? annealing[tried++] : 0, options)));
  }
}

PcrOptions pcr_options(const PcrArguments& arguments, Console& console) {
  PcrOptions options = arguments.options;
  options.iupac = arguments.iupac.value_or(true);
  options.threads = console.threads();
  options.on_progress = search_progress(console);
  return options;
}

std::vector<PrimerPair> paired(Patterns::Strings primers) {
  std::vector<PrimerPair> pairs;
  for (std::size_t i = 0; i + 1 < primers.size(); i += 2) pairs.push_back({primers[i], primers[i + 1]});
  return pairs;
}

std::string answer_products(const Index& part, Patterns::Strings primers, const PcrOptions& options) {
  std::vector<Product> products;
  const std::vector<PairSummary> summaries = amplify_many(
      part, paired(primers), options,
      [&](std::span<const Product> more) { products.insert(products.end(), more.begin(), more.end()); });
  return MessageWriter().rows(products).rows(summaries).finish();
}

/// As `amplify_many`, from the replies that `answer_products` made.
std::vector<PairSummary> join_products(std::span<const std::string> replies, std::size_t pairs,
                                       const ProductHandler& handler) {
  const auto sum = [](const PairSummary& one, const PairSummary& other) {
    return PairSummary{one.forward_sites + other.forward_sites, one.reverse_sites + other.reverse_sites,
                       one.products + other.products};
  };
  std::vector<Product> products;
  std::vector<PairSummary> summaries(pairs);
  for (const std::string& reply : replies) {
    MessageReader reader(reply);
    reader.append_rows(products);
    std::ranges::transform(summaries, reader.rows<PairSummary>(), summaries.begin(), sum);
  }
  std::ranges::stable_sort(products, {}, &Product::pair);
  handler(products);
  return summaries;
}

void pcr(const PcrArguments& arguments, Console& console) {
  const PcrOptions options = pcr_options(arguments, console);
  if (arguments.plot) check_plot_path(*arguments.plot);
  const Index index = arguments.index.open(console);
  ProductWriter writer(index, arguments.fasta, console);
  GelPlot gel(index);
  // With no pairs it only checks the index and the options, which the primers' own troubles should not hide.
  amplify_many(index, {}, options, {});
  Relay relay(index, console, Division::by_worker, [&](const PatternBatch& batch) {
    const std::uint64_t first_lane = gel.lane_count();
    const std::vector<PrimerPair> pairs = paired(batch.patterns);
    std::vector<std::string_view> labels;
    for (std::size_t i = 0; i < pairs.size(); ++i) gel.add_lane(labels.emplace_back(batch.labels[2 * i]));
    const auto print = [&](std::span<const Product> products) {
      writer.write(labels, pairs, products);
      if (arguments.plot) gel.add(products, first_lane);
    };
    const std::vector<PairSummary> summaries = batch.replies.empty()
                                                   ? amplify_many(index, pairs, options, print)
                                                   : join_products(batch.replies, pairs.size(), print);
    console.out().flush();
    if (!console.quiet()) note_pairs_with_no_product(index, labels, pairs, summaries, options, console);
  });
  relay.in_groups_of(2);
  arguments.primers.for_each_batch(
      index, {.mismatches = options.mismatches, .iupac = options.iupac, .circular = options.circular},
      console, relay);
  if (arguments.plot)
    gel.save(*arguments.plot,
             "PCR on " + index.path().string() + with_differences({.mismatches = options.mismatches}));
}

void declare_pcr(Command& command) {
  auto& arguments = command.make<PcrArguments>();
  PcrOptions& options = arguments.options;
  arguments.index.declare(command);
  arguments.primers.declare_pairs(command);
  command.option("-m,--mismatches", "K", store(options.mismatches),
                 "Allow up to K substitutions in each primer; 6 at most");
  command.option("--clamp", "N", store(options.clamp), "The last N bases of each primer must match");
  command.option("--anneal", "N", store(options.anneal),
                 "Only the last N bases of each primer bind; the rest is a tail, as for cloning");
  command.option("--min-size", "N", store(options.min_size), "Leave out products of fewer than N bases");
  command.option("--max-size", "N", store(options.max_size),
                 "Leave out products of more than N bases (default: 5000)");
  declare_iupac(command, arguments.iupac);
  declare_circular(command, options.circular);
  command.flag("--fasta", arguments.fasta, "Print the products' sequences, on their strands");
  command.option("--plot", "FILE", store(arguments.plot), "Also draw the products as a gel, in FILE.svg");
  command.describe(
      "A product runs from a site of either primer on + to a site of either on -, primers included. Prints "
      "record, start, end, label, mismatches, strand, size, and the primer at the left and at the right end: "
      "F or R. The strand is - for R F. Positions are 0-based and half-open.");
  command.example("psidx pcr genome.psidx GTGYCAGCMGCCGCGGTAA GGACTACNVGGGTWTCTAAT --fasta",
                  "Print what a pair amplifies");
  command.example("psidx pcr genome.psidx -f pairs.tsv -m 2 --clamp 3 --plot gel.svg",
                  "Look for stray products, and draw a gel");
  command.runs([&](Console& console) { pcr(arguments, console); });
  command.answers([&](const Index& part, Patterns::Strings primers, Console& console) {
    return answer_products(part, primers, pcr_options(arguments, console));
  });
}

const Subcommand pcr_subcommand(Topic::query, "pcr", "List what pairs of primers would amplify", declare_pcr);

}  // namespace
}  // namespace psidx::cli
