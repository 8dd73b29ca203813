#include <filesystem>

#include "building.hpp"
#include "psidx/error.hpp"
#include "reading_options.hpp"

namespace psidx::cli {
namespace {

struct BuildArguments {
  std::vector<std::string> inputs;
  std::string output;
  BuildOptions options;
};

std::string index_name_for(std::string input) {
  if (input == "-") throw ArgumentError("standard input has no name to give the index; name it with -o");
  while (input.size() > 1 && input.back() == '/') input.pop_back();
  const std::filesystem::path path(input);
  std::error_code unknown;
  if (std::filesystem::is_other(path, unknown)) {
    throw ArgumentError(input + ": a pipe or device has no name to give the index; name it with -o");
  }
  if (path.filename() == "." || path.filename() == "..")
    input = std::filesystem::weakly_canonical(path, unknown);
  return input + ".psidx";
}

void declare_build(Command& command) {
  auto& arguments = command.make<BuildArguments>();
  command.operands("INPUT", arguments.inputs, "Files, folders, or - for standard input; compressed or not")
      .required();
  command.option("-o,--output", "INDEX", store(arguments.output),
                 "The index to write (default: the first input's name + .psidx)");
  declare_reading(command, arguments.options);
  declare_building_options(command, arguments.options);
  command.describe(
      "The index is one file, which answers every query without the inputs. It does not keep qualities, line "
      "widths, other JSON fields or the first encoding. Threads and memory never change its bytes.");
  command.example("psidx build genome.fa.gz -o genome.psidx", "Index a genome");
  command.example("psidx build hg38.fa --memory 4G", "Stay within 4 GiB");
  command.example("psidx build src/ -o src.psidx", "Index a folder, a record for each file");
  command.runs([&](Console& console) {
    const std::string output =
        arguments.output.empty() ? index_name_for(arguments.inputs.front()) : arguments.output;
    run_building(console, arguments.options, output,
                 [&](const BuildOptions& options) { return build(arguments.inputs, output, options); });
  });
}

const Subcommand build_subcommand(Topic::build, "build", "Index sequences or text", declare_build);

}  // namespace
}  // namespace psidx::cli
