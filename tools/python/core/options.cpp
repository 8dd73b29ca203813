// The structs of options for building. The package sets a member for each keyword that it is given.

#include "bridge.hpp"
#include "frame/command.hpp"
#include "psidx/build/build.hpp"

namespace psidx::python {
namespace {

/// A member that is set from Python's form of it, and never read.
template <class Options, class Set>
void keyword(nb::class_<Options>& options, const char* name, Set set) {
  options.def_prop_rw(name, [](const Options&) { return nb::none(); }, set);
}

template <class Options, class Value>
void choice(nb::class_<Options>& options, const char* name, Value Options::* member,
            const Choices<Value>& choices) {
  keyword(options, name,
          [=](Options& self, const std::string& typed) { self.*member = choose(name, typed, choices); });
}

/// It is set from two lists: the globs to include, and those to exclude.
template <class Options>
void globs_keyword(nb::class_<Options>& options, PathFilter Options::* member) {
  keyword(options, "globs", [member](Options& self, std::pair<nb::handle, nb::handle> globs) {
    for (const std::string& glob : Texts(globs.first).strings()) (self.*member).include(glob);
    for (const std::string& glob : Texts(globs.second).strings()) (self.*member).exclude(glob);
  });
}

/// Python's rows as JSON Lines. The library calls for them without the GIL, and may drop them without it.
std::function<std::string()> parquet_rows(const std::string& path, std::span<const std::string> fields) {
  const Locked locked;
  const auto release = [](const nb::object* object) {
    const Locked relocked;
    delete object;
  };
  const nb::object rows = from_package("_parquet", "rows");
  const std::shared_ptr<nb::object> next(
      new nb::object(call_python(rows, nb::make_tuple(to_str(path), to_list(fields)))), release);
  return [next] {
    const Locked relocked;
    try {
      return std::string(Texts::one(call_python(*next)).front());
    } catch (const nb::python_error& error) {
      if (!error.matches(from_package("errors", "InputError"))) throw;
      throw InputError(std::string(Texts::one(nb::str(error.value())).front()));
    }
  };
}

void bind_input_options(nb::module_& module) {
  nb::enum_<InputOrigin>(module, "InputOrigin")
      .value("named", InputOrigin::named)
      .value("text_folder", InputOrigin::text_folder)
      .value("data_folder", InputOrigin::data_folder);
  nb::class_<InputOptions> options(module, "InputOptions");
  options.def("__init__", [](InputOptions* self) { new (self) InputOptions{.parquet_rows = parquet_rows}; })
      .def_rw("encoding", &InputOptions::encoding)
      .def_rw("id_field", &InputOptions::id_field)
      .def_rw("prefix_names", &InputOptions::prefix_names)
      .def_rw("ungap", &InputOptions::ungap)
      .def_rw("hidden", &InputOptions::hidden)
      .def_rw("gitignore", &InputOptions::gitignore)
      .def_rw("origins", &InputOptions::origins)
      .def_rw("follow", &InputOptions::follow)
      .def_rw("skip_bad", &InputOptions::skip_bad);
  keyword(options, "format", [](InputOptions& self, std::string_view name) {
    self.format = parse_input_format(name);
    self.redetect_format = self.format == InputFormat::automatic;
  });
  keyword(options, "field",
          [](InputOptions& self, nb::handle fields) { self.fields = Texts::one_or_more(fields).strings(); });
  keyword(options, "keep",
          [](InputOptions& self, nb::handle fields) { self.keep = Texts::one_or_more(fields).strings(); });
  keyword(options, "found_under",
          [](InputOptions& self, nb::handle inputs) { self.found_under = Texts(inputs).strings(); });
  globs_keyword(options, &InputOptions::paths);
}

void bind_build_options(nb::module_& module) {
  nb::class_<BuildOptions> options(module, "BuildOptions");
  options.def(nb::init<>())
      .def_rw("input", &BuildOptions::input)
      .def_rw("sample", &BuildOptions::sample)
      .def_rw("tmp", &BuildOptions::tmp)
      .def_rw("threads", &BuildOptions::threads)
      .def_rw("dry_run", &BuildOptions::dry_run)
      .def_rw("replace", &BuildOptions::replace)
      .def_rw("force", &BuildOptions::force);
  choice(options, "alphabet", &BuildOptions::alphabet,
         {{"auto", std::nullopt}, {"dna", Content::dna}, {"protein", Content::protein}});
  choice(options, "psi", &BuildOptions::psi,
         {{"auto", PsiEncoder::automatic}, {"strict", PsiEncoder::strict}, {"runs", PsiEncoder::runs}});
  choice(options, "profile", &BuildOptions::profile,
         {{"small", Profile::small}, {"balanced", Profile::balanced}, {"fast", Profile::fast}});
  keyword(options, "memory", [](BuildOptions& self, const std::variant<std::uint64_t, std::string>& size) {
    if (const auto* typed = std::get_if<std::string>(&size)) return cli::store_size(self.memory)(*typed);
    self.memory = std::get<std::uint64_t>(size);
  });
}

}  // namespace

void bind_options(nb::module_& module) {
  bind_input_options(module);
  bind_build_options(module);
}

}  // namespace psidx::python
