#include "query.hpp"

namespace psidx::cli {
namespace {

struct RecordsArguments {
  IndexArgument index;
  bool headers = false;
};

void list_records(const RecordsArguments& arguments, Console& console) {
  constexpr std::uint64_t batch_size = 1 << 14;
  const Index index = arguments.index.open(console);
  const Table table(console.json(), {"name", "length", "header"});
  for (std::uint64_t first = 0; first < index.record_count(); first += batch_size) {
    for (const Record& record : index.records(first, batch_size)) {
      Row row = table.row(console.out());
      row.text(record.name).number(record.length);
      if (arguments.headers) row.context(record.header);
      row.end();
      console.out().flush_if_full();
    }
  }
}

void declare_records(Command& command) {
  auto& arguments = command.make<RecordsArguments>();
  arguments.index.declare(command);
  command.flag("--headers", arguments.headers, "Add a column with each sequence's whole header");
  command.describe("Prints each record's name and length, in the order in which they were read.");
  command.example("psidx records genome.psidx > genome.sizes", "Make the genome file that bedtools asks for");
  command.runs([&](Console& console) { list_records(arguments, console); });
}

const Subcommand records_subcommand(Topic::inspect, "records", "List the records and their lengths",
                                    declare_records);

}  // namespace
}  // namespace psidx::cli
