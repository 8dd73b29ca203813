#include "psidx/build/build.hpp"

#include "bridge.hpp"
#include "psidx/error.hpp"
#include "psidx/index/shards.hpp"
#include "psidx/input/survey.hpp"

namespace psidx::python {
namespace {

using Path = std::filesystem::path;

void make_input_options(InputOptions* self, std::string_view format, const std::string& encoding,
                        const std::string& field, bool prefix_names) {
  new (self) InputOptions{.format = parse_input_format(format),
                          .encoding = encoding,
                          .field = field,
                          .prefix_names = prefix_names};
}

void make_build_options(BuildOptions* self, const InputOptions& input, const std::string& alphabet,
                        const std::string& psi, std::uint64_t sample, std::uint64_t memory, const Path& tmp,
                        unsigned threads, bool force) {
  new (self) BuildOptions{
      .input = input,
      .alphabet = choose<std::optional<Content>>(
          "alphabet", alphabet,
          {{"auto", std::nullopt}, {"dna", Content::dna}, {"protein", Content::protein}}),
      .psi = choose<PsiEncoder>(
          "psi", psi,
          {{"auto", PsiEncoder::automatic}, {"strict", PsiEncoder::strict}, {"runs", PsiEncoder::runs}}),
      .sample = sample,
      .memory = memory,
      .tmp = tmp,
      .threads = threads,
      .force = force};
}

/// Runs `work(options)` without the GIL, with handlers that hear Ctrl-C and pass warnings on.
template <class Work>
void run_build(BuildOptions options, Work work) {
  Warnings warnings;
  options.on_notice = warnings.handler();
  without_gil([&](Unlocked& unlocked) {
    options.on_progress = [&](const BuildProgress&) { unlocked.poll(); };
    work(options);
  });
  warnings.issue();
}

void build_files(nb::handle inputs, const Path& output, const BuildOptions& settings) {
  const std::vector<std::string> paths = Texts(inputs).strings();
  run_build(settings, [&](const BuildOptions& options) { build(paths, output, options); });
}

void build_slice(nb::handle inputs, std::uint64_t first, std::uint64_t count, const Path& output,
                 const BuildOptions& settings) {
  const std::vector<std::string> paths = Texts(inputs).strings();
  run_build(settings, [&](const BuildOptions& options) {
    IndexBuilder(options).add_files(paths, {.first = first, .count = count}).save(output);
  });
}

void build_records(nb::handle names, nb::handle contents, bool sequences, const Path& output,
                   const BuildOptions& settings) {
  const Texts heads(names);
  const Texts bodies(contents);
  if (heads.views().size() != bodies.views().size()) throw ArgumentError("each record needs one name");
  run_build(settings, [&](const BuildOptions& options) {
    IndexBuilder builder(options);
    const auto append = sequences ? &IndexBuilder::add_sequence : &IndexBuilder::add_text;
    for (std::size_t i = 0; i < heads.views().size(); ++i)
      (builder.*append)(heads.views()[i], bodies.views()[i]);
    builder.save(output);
  });
}

void add_files(const Path& index, nb::handle inputs, const Path& output, const BuildOptions& settings) {
  const std::vector<std::string> paths = Texts(inputs).strings();
  run_build(settings, [&](const BuildOptions& options) { add(index, paths, output, options); });
}

void merge_indexes(const std::vector<Path>& indexes, const Path& output, const BuildOptions& settings) {
  run_build(settings, [&](const BuildOptions& options) { merge(indexes, output, options); });
}

nb::list list_files(nb::handle inputs) {
  Warnings warnings;
  const std::vector<std::string> files = input_files(Texts(inputs).strings(), warnings.handler());
  warnings.issue();
  return to_list(files);
}

/// Whether the file holds sequences, and the numbers of records and of symbols in each stretch of it. A
/// stretch has at most `most_symbols`, or else one record.
auto survey_file(nb::handle file, const InputOptions& options, std::uint64_t most_symbols) {
  const std::string path(Texts::one(file).front());
  std::vector<std::pair<std::uint64_t, std::uint64_t>> stretches;
  const auto take = [&](std::uint64_t length) {
    if (stretches.empty() || stretches.back().second + length > most_symbols) stretches.emplace_back();
    ++stretches.back().first;
    stretches.back().second += length;
  };
  Warnings warnings;
  const bool sequences =
      without_gil([&](Unlocked&) { return survey_records(path, options, take, warnings.handler()); });
  warnings.issue();
  return std::pair(sequences, stretches);
}

std::string_view content_of_shards(const std::vector<Path>& shards) {
  return to_string(common_content(shards));
}

void join_shards(const Path& folder, const std::vector<Path>& shards) {
  Warnings warnings;
  without_gil([&](Unlocked&) { write_manifest(folder, shards, warnings.handler()); });
  warnings.issue();
}

}  // namespace

void bind_build(nb::module_& module) {
  using namespace nb::literals;
  nb::class_<InputOptions>(module, "InputOptions")
      .def("__init__", make_input_options, nb::kw_only(), "format"_a = "auto", "encoding"_a = "",
           "field"_a = InputOptions().field, "prefix_names"_a = false);
  nb::class_<BuildOptions>(module, "BuildOptions")
      .def("__init__", make_build_options, "input"_a, nb::kw_only(), "alphabet"_a = "auto", "psi"_a = "auto",
           "sample"_a = 0, "memory"_a = 0, "tmp"_a = "", "threads"_a = 0, "force"_a = false);
  module.def("build", build_files);
  module.def("build_slice", build_slice);
  module.def("build_records", build_records);
  module.def("add", add_files);
  module.def("merge", merge_indexes);
  module.def("input_files", list_files);
  module.def("survey", survey_file);
  module.def("common_content", content_of_shards, nb::call_guard<nb::gil_scoped_release>());
  module.def("write_manifest", join_shards);
}

}  // namespace psidx::python
