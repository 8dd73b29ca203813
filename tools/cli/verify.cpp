#include "frame/command.hpp"
#include "frame/header_option.hpp"
#include "psidx/index/info.hpp"
#include "service/format/table.hpp"

namespace psidx::cli {
namespace {

void declare_verify(Command& command) {
  auto& paths = command.make<std::vector<std::string>>();
  command.operands("INDEX", paths, "A psidx file of any kind, or a folder of shards").required();
  auto& header = command.make<HeaderOption>();
  header.declare(command);
  command.describe(
      "Checks every byte against the stored checksums, and prints the path and 'ok'. At the first damage it "
      "names the file and the section, and exits with status 2.");
  command.example("psidx verify genome.psidx", "Check an index after copying it");
  command.runs([&](Console& console) {
    const Table table(console.json(), {"path", "status"});
    for (const std::string& path : paths) {
      verify_file(path);
      header.print(console, {{"path"}, {"status"}});
      table.row(console.out()).text(path).text("ok").end();
      console.out().flush();
    }
  });
}

const Subcommand verify_subcommand(Topic::inspect, "verify", "Check every byte of an index", declare_verify);

}  // namespace
}  // namespace psidx::cli
