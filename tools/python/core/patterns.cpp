// Files of patterns.

#include "bridge.hpp"

namespace psidx::python {
namespace {

nb::dict read_patterns(const Index& index, nb::handle files, PatternFileOptions options) {
  options.sequences = index.content() != Content::text;
  options.protein = index.content() == Content::protein;
  Notices notices;
  PatternReader reader = PatternReader::of_files(Texts(files).strings(), options, notices.handler());
  const nb::object as_read = from_package("_strings", "Read");
  nb::list labels;
  nb::list patterns;
  while (without_gil([&] { return reader.next(); })) {
    for (const std::string_view label : reader.labels()) labels.append(to_str(label));
    for (const std::string_view pattern : reader.patterns())
      patterns.append(reader.has_reads() ? as_read(to_str(pattern)) : nb::object(to_str(pattern)));
    check_signals();
  }
  notices.issue();
  nb::dict columns;
  columns["label"] = labels;
  columns["pattern"] = patterns;
  return columns;
}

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
      .def_rw("lines", &PatternFileOptions::lines)
      .def_rw("skip_bad", &PatternFileOptions::skip_bad)
      .def_rw("strict", &PatternFileOptions::strict);
  module.def("read_patterns", read_patterns);
}

}  // namespace psidx::python
