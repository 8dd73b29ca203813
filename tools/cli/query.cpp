#include "query.hpp"

#include <algorithm>
#include <bit>

#include "psidx/error.hpp"
#include "verify_option.hpp"
#include "workers.hpp"

namespace psidx::cli {

void IndexArgument::declare(Command& command) {
  command.operand("INDEX", path_, "An index file, or a folder of shards");
  declare_verify_option(command, opening_);
}

Index IndexArgument::open(const Console& console) const {
  Workers* const workers = console.workers();
  if (workers == nullptr) return Index::open(path_, opening_);
  // Under psidx-cluster, each worker checks its own shards.
  Index index = [&] {
    try {
      return Index::open(path_, {.verify = false});
    } catch (const IoError&) {
      workers->wait_for_shards(path_);
      return Index::open(path_, {.verify = false});
    }
  }();
  if (opening_.verify) workers->verify(index);
  return index;
}

void declare_strand(Command& command, Strand& strand) {
  command.choice<Strand>("--strand", strand,
                         {{"forward", Strand::forward}, {"reverse", Strand::reverse}, {"both", Strand::both}},
                         "The strands of DNA to search (default: both)");
}

void declare_circular(Command& command, Circles& circles) {
  const auto add = [&circles](std::string_view names) {
    circles.all = circles.all || names.empty();
    while (!names.empty()) {
      const std::string& name = circles.names.emplace_back(names.substr(0, names.find(',')));
      names.remove_prefix(std::min(name.size() + 1, names.size()));
    }
  };
  command.option("--circular", "NAME,...", add, "Take all records, or those named, for circles")
      .optional_value();
}

void declare_iupac(Command& command, std::optional<bool>& iupac) {
  command.option(
      "-d,--iupac", "", [&iupac](const std::string&) { iupac = true; },
      "Let N match any base even in reads, and in a pattern of N alone");
  command.option(
      "--no-iupac", "", [&iupac](const std::string&) { iupac = false; },
      "Let each IUPAC code match only that letter");
}

void declare_normalize(Command& command, bool& normalize) {
  command.option(
      "--normalize", "", [&normalize](const std::string&) { normalize = true; },
      "Match text in both of Unicode's normal forms, NFC and NFD (the default)");
  command.option(
      "--no-normalize", "", [&normalize](const std::string&) { normalize = false; },
      "Match text only in the form that it is typed in");
}

void declare_matching(Command& command, SearchOptions& options) {
  declare_strand(command, options.strand);
  command.option("-m,--mismatches", "K", store(options.mismatches), "Allow up to K substitutions; 6 at most");
  declare_iupac(command, options.iupac);
  command.flag("--il", options.il, "In protein, take I and L for one residue");
  command.flag("-i,--ignore-case", options.ignore_case, "Ignore case in text, in any script");
  declare_normalize(command, options.normalize);
}

void refuse_circles_as_patterns(const Index& index, const Circles& circles,
                                std::span<const std::string> typed) {
  if (!circles.all) return;
  for (const std::string& word : typed) {
    if (!index.find_record(word.substr(0, word.find(',')))) continue;
    throw ArgumentError("'" + word + "' names a record, but stands as a pattern; write --circular=" + word +
                        ", or to search for it, give it in a file with -f");
  }
}

CachedColumn::CachedColumn(const Table& table, std::size_t column, std::uint64_t count, Fetch fetch)
    : table_(&table),
      column_(column),
      fetch_(std::move(fetch)),
      entries_(std::bit_ceil(std::min<std::uint64_t>(count, 4096))) {}

CachedColumn record_names(const Index& index, const Table& table, std::size_t column) {
  return {table, column, index.record_count(), [index](std::uint64_t record) { return index.name(record); }};
}

void note_more_hits(const Console& console, std::uint64_t patterns, std::uint64_t max_hits) {
  if (patterns == 0) return;
  console.note((patterns == 1 ? "1 pattern has" : std::to_string(patterns) + " patterns have") +
               " more hits than --max-hits " + std::to_string(max_hits) + " shows; 'count' tells how many");
}

}  // namespace psidx::cli
