// The option structs. The package sets a member for each keyword that it is given.

#include "bridge.hpp"
#include "frame/command.hpp"
#include "psidx/build/build.hpp"
#include "psidx/search/grep.hpp"
#include "psidx/search/maximal_matches.hpp"
#include "psidx/search/pcr.hpp"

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

template <class Options>
void strand_keyword(nb::class_<Options>& options) {
  choice(options, "strand", &Options::strand,
         {{"both", Strand::both}, {"forward", Strand::forward}, {"reverse", Strand::reverse}});
}

template <class Options>
void circular_keyword(nb::class_<Options>& options) {
  keyword(options, "circular", [](Options& self, nb::handle names) { self.circular = to_circles(names); });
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

void bind_search_options(nb::module_& module) {
  nb::class_<SearchOptions> options(module, "SearchOptions");
  options.def(nb::init<>())
      .def_rw("mismatches", &SearchOptions::mismatches)
      .def_rw("edits", &SearchOptions::edits)
      .def_rw("best", &SearchOptions::best)
      .def_rw("iupac", &SearchOptions::iupac)
      .def_rw("il", &SearchOptions::il)
      .def_rw("ignore_case", &SearchOptions::ignore_case)
      .def_rw("normalize", &SearchOptions::normalize)
      .def_rw("strict", &SearchOptions::strict)
      .def_rw("skip_bad", &SearchOptions::skip_bad)
      .def_rw("reads", &SearchOptions::reads)
      .def_rw("raw_bytes", &SearchOptions::raw_bytes)
      .def_rw("pam", &SearchOptions::pam)
      .def_rw("bulges", &SearchOptions::bulges)
      .def_rw("max_hits", &SearchOptions::max_hits)
      .def_rw("chars", &SearchOptions::chars)
      .def_rw("threads", &SearchOptions::threads);
  strand_keyword(options);
  circular_keyword(options);
  keyword(options, "pam_side", [](SearchOptions& self, int side) {
    self.pam_side = choose<PamSide>("pam_side", std::to_string(side),
                                    {{"3", PamSide::three_prime}, {"5", PamSide::five_prime}});
  });
  keyword(options, "context", [](SearchOptions& self, std::pair<std::uint64_t, std::uint64_t> flanks) {
    self.context = Flanks{.before = flanks.first, .after = flanks.second};
  });
}

void bind_maximal_match_options(nb::module_& module) {
  nb::class_<MaximalMatchOptions> options(module, "MaximalMatchOptions");
  options.def(nb::init<>())
      .def_rw("min_length", &MaximalMatchOptions::min_length)
      .def_rw("keep_whole", &MaximalMatchOptions::keep_whole)
      .def_rw("normalize", &MaximalMatchOptions::normalize)
      .def_rw("skip_bad", &MaximalMatchOptions::skip_bad)
      .def_rw("raw_bytes", &MaximalMatchOptions::raw_bytes)
      .def_rw("strict", &MaximalMatchOptions::strict)
      .def_rw("threads", &MaximalMatchOptions::threads);
  strand_keyword(options);
}

void bind_pcr_options(nb::module_& module) {
  nb::class_<PcrOptions> options(module, "PcrOptions");
  options.def(nb::init<>())
      .def_rw("mismatches", &PcrOptions::mismatches)
      .def_rw("clamp", &PcrOptions::clamp)
      .def_rw("anneal", &PcrOptions::anneal)
      .def_rw("min_size", &PcrOptions::min_size)
      .def_rw("max_size", &PcrOptions::max_size)
      .def_rw("iupac", &PcrOptions::iupac)
      .def_rw("skip_bad", &PcrOptions::skip_bad)
      .def_rw("strict", &PcrOptions::strict)
      .def_rw("threads", &PcrOptions::threads);
  circular_keyword(options);
}

void bind_grep_options(nb::module_& module) {
  nb::class_<GrepOptions> options(module, "GrepOptions");
  options.def(nb::init<>())
      .def_rw("regex", &GrepOptions::regex)
      .def_rw("ignore_case", &GrepOptions::ignore_case)
      .def_rw("smart_case", &GrepOptions::smart_case)
      .def_rw("normalize", &GrepOptions::normalize)
      .def_rw("whole_words", &GrepOptions::whole_words)
      .def_rw("whole_lines", &GrepOptions::whole_lines)
      .def_rw("invert", &GrepOptions::invert)
      .def_rw("before", &GrepOptions::before)
      .def_rw("after", &GrepOptions::after)
      .def_rw("max_count", &GrepOptions::max_count)
      .def_rw("threads", &GrepOptions::threads);
  keyword(options, "paths", [](GrepOptions& self, nb::handle paths) { self.paths = Texts(paths).strings(); });
  globs_keyword(options, &GrepOptions::globs);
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
  globs_keyword(options, &InputOptions::paths);
}

void bind_build_options(nb::module_& module) {
  nb::class_<BuildOptions> options(module, "BuildOptions");
  options.def(nb::init<>())
      .def_rw("input", &BuildOptions::input)
      .def_rw("sample", &BuildOptions::sample)
      .def_rw("tmp", &BuildOptions::tmp)
      .def_rw("threads", &BuildOptions::threads)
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
  bind_search_options(module);
  bind_maximal_match_options(module);
  bind_pcr_options(module);
  bind_grep_options(module);
  bind_input_options(module);
  bind_build_options(module);
}

}  // namespace psidx::python
