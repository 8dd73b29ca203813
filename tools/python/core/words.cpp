#include "bridge.hpp"
#include "psidx/words/word_index.hpp"

namespace psidx::python {
namespace {

void build_words(nb::handle inputs, const std::filesystem::path& output, const InputOptions& input,
                 bool force) {
  const std::vector<std::string> paths = Texts(inputs).strings();
  Notices notices;
  without_gil([&] {
    WordIndex::build(paths, output,
                     {.input = input,
                      .force = force,
                      .on_notice = notices.handler(),
                      .on_progress = [](const BuildProgress&) { check_signals(); }});
  });
  notices.issue();
}

WordIndex open_words(const std::filesystem::path& path, bool verify) {
  return WordIndex::open(path, {.verify = verify});
}

nb::str extract_record(const WordIndex& index, std::uint64_t record) {
  std::string text;
  without_gil([&] {
    index.extract_many(record, 1, [&](std::uint64_t, std::string_view piece, bool) { text += piece; });
  });
  return to_str(text);
}

nb::dict describe_words(const WordIndex& index) {
  const WordIndexInfo info = index.info();
  nb::dict facts;
  facts["records"] = info.records;
  facts["words"] = info.words;
  facts["distinct_words"] = info.distinct_words;
  facts["text_bytes"] = info.text_bytes;
  return facts;
}

}  // namespace

void bind_words(nb::module_& module) {
  module.def("build_words", build_words);
  nb::class_<WordIndex>(module, "WordIndex")
      .def_static("open", open_words, nb::call_guard<Unlocked>())
      .def("info", describe_words)
      .def("verify", &WordIndex::verify, nb::call_guard<Unlocked>())
      .def("record_count", &WordIndex::record_count)
      .def("name", [](const WordIndex& index, std::uint64_t record) { return to_str(index.name(record)); })
      .def("find_record", [](const WordIndex& index,
                             nb::handle name) { return index.find_record(Texts::one(name).front()); })
      .def("extract", extract_record);
}

}  // namespace psidx::python
