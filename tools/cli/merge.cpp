#include "building.hpp"

namespace psidx::cli {
namespace {

struct MergeArguments {
  std::vector<std::string> indexes;
  std::string output;
  BuildOptions options;
};

void declare_merge(Command& command) {
  auto& arguments = command.make<MergeArguments>();
  command.operands("INDEX", arguments.indexes, "Indexes, or folders of shards, in the order of their records")
      .required();
  command.option("-o,--output", "OUT", store(arguments.output), "The index to write").required();
  declare_building_options(command, arguments.options);
  command.describe(
      "The result is the index that one build of all the inputs would give, with the encoder and the "
      "sampling "
      "chosen anew unless they are given. Nothing is sorted again, and the inputs are not needed. It is "
      "quickest "
      "with the largest index first.");
  command.example("psidx merge chr1.psidx chr2.psidx -o both.psidx", "Join two indexes");
  command.example("psidx merge genome.psidx --sample 8 -o fast.psidx", "Sample one index anew");
  command.example("psidx merge genome.psidx --profile small -o small.psidx",
                  "Change the profile of one index");
  command.runs([&](Console& console) {
    const std::vector<std::filesystem::path> indexes(arguments.indexes.begin(), arguments.indexes.end());
    run_building(console, arguments.options, arguments.output,
                 [&](const BuildOptions& options) { return merge(indexes, arguments.output, options); });
  });
}

const Subcommand merge_subcommand(Topic::build, "merge", "Join indexes into one", declare_merge);

}  // namespace
}  // namespace psidx::cli
