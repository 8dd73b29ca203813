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

nb::object count_phrases(const WordIndex& index, nb::handle phrases, unsigned threads) {
  const Texts texts(phrases);
  return to_array(without_gil([&] { return index.count_many(texts.views(), threads); }));
}

nb::dict locate_phrase(const WordIndex& index, nb::handle phrase, std::optional<std::uint64_t> max_hits,
                       std::optional<std::uint64_t> context) {
  const PhraseOptions options{.max_hits = max_hits.value_or(UINT64_MAX),
                              .with_text = context.has_value(),
                              .words_before = context.value_or(0),
                              .words_after = context.value_or(0)};
  const Texts text = Texts::one(phrase);
  std::vector<PhraseHit> hits;
  without_gil([&] {
    index.locate(text.front(), options,
                 [&](std::span<const PhraseHit> more) { hits.insert(hits.end(), more.begin(), more.end()); });
  });
  nb::dict columns;
  columns["record"] = column(hits, [](const PhraseHit& hit) { return hit.position.record; });
  columns["word"] = column(hits, [](const PhraseHit& hit) { return hit.position.word; });
  columns["start"] = column(hits, &PhraseHit::start);
  columns["end"] = column(hits, &PhraseHit::end);
  if (!context) return columns;
  columns["left"] = text_column(hits, &PhraseHit::left);
  columns["match"] = text_column(hits, &PhraseHit::match);
  columns["right"] = text_column(hits, &PhraseHit::right);
  return columns;
}

Numbers find_records(const WordIndex& index, nb::handle all, nb::handle any, nb::handle none) {
  const Texts required(all);
  const Texts alternatives(any);
  const Texts excluded(none);
  return without_gil(
      [&] { return index.records_with(required.views(), alternatives.views(), excluded.views()); });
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
  using namespace nb::literals;
  module.def("build_words", build_words);
  nb::class_<WordIndex>(module, "WordIndex")
      .def_static("open", open_words, nb::call_guard<Unlocked>())
      .def("normalizing", &WordIndex::normalizing)
      .def("info", describe_words)
      .def("verify", &WordIndex::verify, nb::call_guard<Unlocked>())
      .def("record_count", &WordIndex::record_count)
      .def("name", [](const WordIndex& index, std::uint64_t record) { return to_str(index.name(record)); })
      .def("find_record", [](const WordIndex& index,
                             nb::handle name) { return index.find_record(Texts::one(name).front()); })
      .def("count_many", count_phrases)
      .def("locate", locate_phrase, "phrase"_a, "max_hits"_a.none(), "context"_a.none())
      .def("records_with", find_records)
      .def("extract", extract_record);
}

}  // namespace psidx::python
