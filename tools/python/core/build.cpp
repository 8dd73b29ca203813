#include "psidx/build/build.hpp"

#include "bridge.hpp"
#include "frame/flag_spelling.hpp"
#include "psidx/error.hpp"
#include "psidx/index/shards.hpp"
#include "psidx/input/survey.hpp"

namespace psidx::python {
namespace {

using Path = std::filesystem::path;

/// Runs `work(options)` without the GIL, with handlers that hear Ctrl-C and pass notices on.
template <class Work>
void run_build(BuildOptions options, Work work) {
  Notices notices;
  options.on_notice = notices.handler();
  without_gil([&] {
    options.on_progress = [](const BuildProgress&) { check_signals(); };
    work(options);
  });
  notices.issue();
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

/// Each change, and its path.
nb::list update_index(const Path& index, nb::handle inputs, const Path& output,
                      const BuildOptions& settings) {
  const std::vector<std::string> paths = Texts(inputs).strings();
  UpdateSummary summary;
  run_build(settings, [&](const BuildOptions& options) { summary = update(index, paths, output, options); });
  nb::list changes;
  for (const auto& [kind, path] : summary.changes)
    changes.append(nb::make_tuple(to_str(to_string(kind)), to_str(path)));
  return changes;
}

void remove_records(const Path& index, nb::handle names, nb::handle globs, nb::handle sources,
                    const Path& output, const BuildOptions& settings) {
  const RecordChoice records{Texts::one_or_more(names).strings(), Texts(globs).strings(),
                             Texts(sources).strings()};
  run_build(settings, [&](const BuildOptions& options) { remove(index, records, output, options); });
}

void merge_indexes(const std::vector<Path>& indexes, const Path& output, const BuildOptions& settings) {
  run_build(settings, [&](const BuildOptions& options) { merge(indexes, output, options); });
}

/// Each file's path and origin, and the input that it was found under.
nb::list list_files(nb::handle inputs, const InputOptions& options) {
  const std::vector<std::string> paths = Texts(inputs).strings();
  Notices notices;
  const auto chosen = without_gil([&] { return choose_files(paths, options, notices.handler()); });
  notices.issue();
  nb::list files;
  for (const ChosenFile& file : chosen)
    files.append(nb::make_tuple(to_str(file.path), file.origin, to_str(file.found_under)));
  return files;
}

/// Whether the file holds sequences, the numbers of records and of symbols in each stretch of it, and the
/// fields that it lacks, each as a keyword and as a flag. A stretch has at most `most_symbols`, or else one
/// record.
nb::tuple survey_file(nb::handle file, const InputOptions& options, std::uint64_t most_symbols) {
  const std::string path(Texts::one(file).front());
  std::vector<std::pair<std::uint64_t, std::uint64_t>> stretches;
  const auto take = [&](std::uint64_t length) {
    if (stretches.empty() || stretches.back().second + length > most_symbols) stretches.emplace_back();
    ++stretches.back().first;
    stretches.back().second += length;
  };
  std::vector<Message> unused_fields;
  const auto note_unused = [&](const Message& field) { unused_fields.push_back(field); };
  Notices notices;
  const bool sequences =
      without_gil([&] { return survey_records(path, options, take, notices.handler(), note_unused); });
  notices.issue();
  nb::list spellings;
  for (const Message& field : unused_fields)
    spellings.append(nb::make_tuple(to_str(with_keywords(field)), to_str(cli::with_flags(field))));
  return nb::make_tuple(sequences, stretches, spellings);
}

std::string_view content_of_shards(const std::vector<Path>& shards) {
  return to_string(common_content(shards));
}

void join_shards(const Path& folder, const std::vector<Path>& shards) {
  Notices notices;
  without_gil([&] { write_manifest(folder, shards, notices.handler()); });
  notices.issue();
}

}  // namespace

void bind_build(nb::module_& module) {
  module.def("build", build_files);
  module.def("build_slice", build_slice);
  module.def("build_records", build_records);
  module.def("add", add_files);
  module.def("update", update_index);
  module.def("remove", remove_records);
  module.def("merge", merge_indexes);
  module.def("choose_files", list_files);
  module.def("survey", survey_file);
  module.def("common_content", content_of_shards, nb::call_guard<Unlocked>());
  module.def("write_manifest", join_shards);
}

}  // namespace psidx::python
