#include "query.hpp"

#include <algorithm>
#include <bit>

#include "psidx/error.hpp"
#include "workers.hpp"

namespace psidx::cli {

void IndexArgument::declare(Command& command) {
  command.operand("INDEX", path_, "An index file, or a folder of shards");
  command.flag("--verify", verify_, "Check every byte of the index first");
}

Index IndexArgument::open(const Console& console) const {
  const auto open_now = [this] {
    if (verify_) verify_file(path_);
    return Index::open(path_);
  };
  try {
    return open_now();
  } catch (const IoError&) {
    if (console.workers() == nullptr) throw;
  }
  console.workers()->wait_for_shards(path_);
  return open_now();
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

void declare_matching(Command& command, SearchOptions& options) {
  declare_strand(command, options.strand);
  command.option("-m,--mismatches", "K", store(options.mismatches), "Allow up to K substitutions; 6 at most");
  command.flag("-d,--iupac", options.iupac,
               "Let IUPAC codes match the bases or residues that they stand for");
  command.flag("--il", options.il, "In protein, take I and L for one residue");
  command.flag("-i,--ignore-case", options.ignore_case, "Ignore case in text, in any script");
  command.flag("--normalize", options.normalize, "Match text in both of Unicode's normal forms, NFC and NFD");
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
