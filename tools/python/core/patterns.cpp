// Files of patterns, and the checker, for callers that take a batch at a time.

#include "bridge.hpp"

namespace psidx::python {
namespace {

class PatternFiles {
 public:
  PatternFiles(const Index& index, nb::handle paths, PatternFileOptions options)
      : reader_(PatternReader::of_files(Texts(paths).strings(), suited(std::move(options), index.content()),
                                        warnings_.handler())) {}

  /// The next batch's columns, or None.
  nb::object next() {
    const bool has_more = without_gil([&] { return reader_.next(); });
    warnings_.issue();
    if (!has_more) return nb::none();
    nb::dict columns;
    columns["label"] = to_list(reader_.labels());
    columns["pattern"] = to_list(reader_.patterns());
    return columns;
  }

 private:
  static PatternFileOptions suited(PatternFileOptions options, Content content) {
    options.sequences = content != Content::text;
    options.protein = content == Content::protein;
    return options;
  }

  Warnings warnings_;
  PatternReader reader_;
};

class Checker {
 public:
  Checker(const Index& index, SearchOptions options) : checker_(index, heard(std::move(options))) {}

  nb::list check(nb::handle patterns, nb::handle labels) {
    const nb::list checked = to_list(checker_.check(Texts(patterns).views(), Texts(labels).views()));
    warnings_.issue();
    return checked;
  }

  void report() {
    checker_.report();
    warnings_.issue();
  }

 private:
  SearchOptions heard(SearchOptions options) {
    options.on_notice = warnings_.handler();
    return options;
  }

  Warnings warnings_;
  PatternChecker checker_;
};

}  // namespace

void bind_patterns(nb::module_& module) {
  nb::class_<PatternFileOptions>(module, "PatternFileOptions")
      .def(nb::init<>())
      .def_rw("escapes", &PatternFileOptions::escapes)
      .def_rw("encoding", &PatternFileOptions::encoding)
      .def_rw("column", &PatternFileOptions::columns)
      .def_rw("field", &PatternFileOptions::fields)
      .def_rw("label", &PatternFileOptions::label)
      .def_rw("full_labels", &PatternFileOptions::full_labels)
      .def_rw("strict", &PatternFileOptions::strict);
  nb::class_<PatternFiles>(module, "PatternFiles")
      .def(nb::init<const Index&, nb::handle, PatternFileOptions>())
      .def("next", &PatternFiles::next);
  nb::class_<Checker>(module, "PatternChecker")
      .def(nb::init<const Index&, SearchOptions>())
      .def("check", &Checker::check)
      .def("report", &Checker::report);
}

}  // namespace psidx::python
