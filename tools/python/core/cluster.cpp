// psidx's subcommands, run as psidx-cluster's client and on its workers. The package carries the messages.

#include "bridge.hpp"
#include "cluster_program.hpp"
#include "frame/parser.hpp"
#include "frame/program.hpp"
#include "frame/table.hpp"
#include "message.hpp"
#include "psidx/resources.hpp"
#include "psidx/version.hpp"
#include "workers.hpp"

namespace psidx::python {
namespace {

std::string_view view_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

/// `words` are a query that the client has parsed already.
std::string answer_query(std::span<const std::string> words, const Index& part, Index::Patterns patterns,
                         std::uint64_t threads) {
  ClusterArguments arguments;
  const cli::Command program = declare_cluster_program(arguments, [](cli::Console&) {});
  const auto command = std::ranges::find(program.subcommands(), words.front(), &cli::Command::name);
  if (command == program.subcommands().end() || !command->answer())
    throw ArgumentError("a worker cannot run '" + words.front() + "'");
  arguments.common.given = cli::parse(*command, words.subspan(1)).value_or(std::vector<std::string>());
  arguments.common.threads = threads;
  arguments.common.quiet = true;
  cli::Console console(arguments.common);
  return command->answer()(part, patterns, console);
}

nb::bytes answer_batch(nb::handle words, std::uint64_t threads, const Index& part, const nb::bytes& batch) {
  const std::vector<std::string> line = Texts(words).strings();
  const std::vector<std::string_view> patterns = cli::MessageReader(view_of(batch)).texts();
  return to_bytes(without_gil([&] { return answer_query(line, part, patterns, threads); }));
}

/// The package's `Connection`, as the subcommands see it. They run without the GIL, which Dask's threads
/// need.
class DaskWorkers final : public cli::Workers {
 public:
  DaskWorkers(nb::handle connection, std::span<const std::string> words, const ClusterArguments& arguments)
      : connection_(connection), words_(words), arguments_(&arguments) {}

  void wait_for_shards(const std::filesystem::path& folder) override {
    const Locked locked;
    connection_.attr("wait_for_shards")(folder);
  }

  void verify(const Index& index) override {
    const Locked locked;
    connect();
    connection_.attr("verify")(index.path(), index.fingerprint(), index.shard_count());
  }

  void send(const Index& index, cli::Division division, Index::Patterns patterns) override {
    // A search of no shard refuses wrong options as psidx would, before any worker is asked.
    if (!std::exchange(has_sent_, true)) answer_query(words_, index.part(0, 0), patterns, 1);
    const std::string batch = cli::MessageWriter().texts(patterns).finish();
    const Locked locked;
    connect();
    connection_.attr("send")(index.path(), index.fingerprint(), index.shard_count(), division,
                             to_bytes(batch));
  }

  bool are_busy() override {
    const Locked locked;
    return nb::cast<bool>(connection_.attr("is_busy")());
  }

  void receive(const std::function<bool(std::string_view)>& take) override {
    const Locked locked;
    for (const nb::handle reply : connection_.attr("receive")()) {
      const std::string_view bytes = view_of(nb::cast<nb::bytes>(reply));
      if (!without_gil([&] { return take(bytes); })) return;
    }
  }

  void build(cli::Console& console) {
    const Locked locked;
    connect();
    nb::list options;
    for (const auto& [name, value] : arguments_->build_options) {
      options.append(nb::make_tuple(name, value ? nb::object(to_str(*value)) : nb::object(nb::none())));
    }
    const nb::object info = connection_.attr("build")(to_list(arguments_->inputs), to_str(arguments_->output),
                                                      arguments_->shard_size, options);
    if (!console.json()) return;
    const std::vector<std::string> keys{"records", "symbols", "bytes"};
    const cli::Table table(true, keys);
    cli::Row row = table.row(console.out());
    for (const std::string& key : keys) row.number(nb::cast<std::uint64_t>(info[key.c_str()]));
    row.end();
  }

 private:
  void connect() {
    if (is_connected_) return;
    const cli::CommonOptions& common = arguments_->common;
    connection_.attr("connect")(to_str(arguments_->scheduler), arguments_->local, common.threads,
                                common.quiet);
    is_connected_ = true;
  }

  nb::handle connection_;
  std::span<const std::string> words_;
  const ClusterArguments* arguments_;
  bool is_connected_ = false;
  bool has_sent_ = false;
};

/// Returns the exit status. It takes over the process's standard output, and closes it.
int run_client(nb::handle words, nb::handle connection) {
  const std::vector<std::string> line = Texts(words).strings();
  ClusterArguments arguments;
  DaskWorkers workers(connection, line, arguments);
  arguments.common.workers = &workers;
  const cli::Command program =
      declare_cluster_program(arguments, [&](cli::Console& console) { workers.build(console); });
  return without_gil([&] { return cli::run_command(program, arguments.common, line, version()); });
}

}  // namespace

void bind_cluster(nb::module_& module) {
  nb::enum_<cli::Division>(module, "Division")
      .value("by_worker", cli::Division::by_worker)
      .value("by_shard", cli::Division::by_shard)
      .value("none", cli::Division::none);
  module.def("division_for", cli::division_for);
  module.def("available_threads", [] { return available_resources().threads; });
  module.def("available_memory", [] { return available_resources().memory; });
  module.def("run_client", run_client);
  module.def("answer", answer_batch);
  module.def("printable", [](nb::handle text) { return cli::printable(Texts::one(text).front()); });
}

}  // namespace psidx::python
