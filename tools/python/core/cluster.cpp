// psidx-cluster's client, which runs psidx's subcommands, and its workers. The package carries the messages.

#include "query/cluster.hpp"
#include "bridge.hpp"
#include "cluster_program.hpp"
#include "frame/program.hpp"
#include "psidx/resources.hpp"
#include "psidx/version.hpp"
#include "service/format/table.hpp"
#include "workers.hpp"

namespace psidx::python {
namespace {

nb::bytes answer_on_worker(const Index& part, const nb::bytes& task, unsigned threads) {
  const std::string_view bytes = view_of(task);
  return to_bytes(without_gil([&] { return service::answer_task(part, bytes, threads); }));
}

/// The package's `Connection`, as the subcommands see it.
class DaskCluster final : public Dispatched<cli::Cluster> {
 public:
  DaskCluster(nb::handle connection, const ClusterArguments& arguments)
      : connection_(connection), arguments_(&arguments) {}

  Index open(const std::filesystem::path& path, const OpenOptions& options) override {
    const Locked locked;
    auto index = nb::cast<Index>(connection_.attr("open")(path));
    if (!options.verify) return index;
    connect();
    connection_.attr("verify")(index.path(), index.fingerprint(), index.shard_count());
    return index;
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
  nb::object dispatcher() override {
    connect();
    return connection_.attr("dispatcher");
  }

  void connect() {
    if (is_connected_) return;
    const cli::CommonOptions& common = arguments_->common;
    connection_.attr("connect")(to_str(arguments_->scheduler), arguments_->local, common.threads,
                                common.quiet);
    is_connected_ = true;
  }

  nb::handle connection_;
  const ClusterArguments* arguments_;
  bool is_connected_ = false;
};

/// Returns the exit status. It takes over the process's standard output, and closes it.
int run_client(nb::handle words, nb::handle connection) {
  const std::vector<std::string> line = Texts(words).strings();
  ClusterArguments arguments;
  DaskCluster cluster(connection, arguments);
  arguments.common.cluster = &cluster;
  const cli::Command program =
      declare_cluster_program(arguments, [&](cli::Console& console) { cluster.build(console); });
  return without_gil([&] { return cli::run_command(program, arguments.common, line, version()); });
}

}  // namespace

void bind_cluster(nb::module_& module) {
  nb::enum_<service::Division>(module, "Division")
      .value("by_worker", service::Division::by_worker)
      .value("by_shard", service::Division::by_shard)
      .value("none", service::Division::none);
  module.def("available_threads", [] { return available_resources().threads; });
  module.def("available_memory", [] { return available_resources().memory; });
  module.def("run_client", run_client);
  module.def("answer", answer_on_worker);
  module.def("printable", [](nb::handle text) { return cli::printable(Texts::one(text).front()); });
}

}  // namespace psidx::python
