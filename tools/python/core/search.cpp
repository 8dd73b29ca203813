// The searches of an Index.

#include "bridge.hpp"
#include "context.hpp"
#include "psidx/search/continuations.hpp"
#include "psidx/search/grep.hpp"
#include "psidx/search/maximal_matches.hpp"

namespace psidx::python {
namespace {

nb::object count_patterns(const Index& index, nb::handle patterns, const SearchOptions& settings) {
  const Texts texts(patterns);
  return to_array(run_search(
      settings, [&](const SearchOptions& options) { return index.count_many(texts.views(), options); }));
}

nb::dict count_by_record(const Index& index, nb::handle patterns, const SearchOptions& settings) {
  const Texts texts(patterns);
  const auto counts = run_search(settings, [&](const SearchOptions& options) {
    std::vector<RecordCount> all;
    index.count_by_record(texts.views(), options, [&](std::span<const RecordCount> more) {
      all.insert(all.end(), more.begin(), more.end());
    });
    return all;
  });
  nb::dict columns;
  columns["pattern"] = column(counts, &RecordCount::pattern);
  columns["record"] = column(counts, &RecordCount::record);
  columns["count"] = column(counts, &RecordCount::count);
  return columns;
}

nb::dict locate_patterns(const Index& index, nb::handle patterns, SearchOptions settings) {
  const Flanks flanks = settings.context.value_or(Flanks{});
  const bool trims = settings.context && !settings.chars && index.content() == Content::text;
  if (trims) {
    const auto widened = [](std::uint64_t flank) { return std::max(flank, flank + character_margin); };
    settings.context = {widened(flanks.before), widened(flanks.after)};
  }
  const Texts texts(patterns);
  std::vector<Context> contexts;
  const auto hits = run_search(settings, [&](const SearchOptions& options) {
    std::vector<Hit> all;
    index.locate_many(texts.views(), options, [&](const HitBatch& batch) {
      all.insert(all.end(), batch.hits.begin(), batch.hits.end());
      for (std::size_t i = 0; i < batch.contexts.size(); ++i) {
        const auto& [left, match, right] = batch.contexts[i];
        contexts.push_back(
            trims ? with_whole_characters(batch.contexts[i], flanks, batch.hits[i].mismatches > 0)
                  : Context{std::string(left), std::string(match), std::string(right)});
      }
    });
    return all;
  });

  nb::dict columns;
  columns["pattern"] = column(hits, &Hit::pattern);
  columns["record"] = column(hits, &Hit::record);
  columns["start"] = column(hits, &Hit::start);
  columns["end"] = column(hits, &Hit::end);
  columns["mismatches"] = column(hits, &Hit::mismatches);
  columns["strand"] = letter_column(hits, &Hit::strand);
  if (settings.context) {
    columns["left"] = text_column(contexts, &Context::left);
    columns["match"] = text_column(contexts, &Context::match);
    columns["right"] = text_column(contexts, &Context::right);
  }
  if (settings.bulges > 0) columns["bulge"] = column(hits, &Hit::bulge);
  return columns;
}

nb::dict find_maximal_matches(const Index& index, nb::handle queries, std::uint64_t min_length,
                              const SearchOptions& settings) {
  const Texts texts(queries);
  const auto matches = run_search(settings, [&](const SearchOptions& search) {
    const MaximalMatchOptions options{
        .min_length = min_length, .strand = search.strand, .threads = search.threads};
    PatternChecker checker(index, search);
    auto all = maximal_matches(index, texts.views(), {}, checker, options);
    checker.report();
    return all;
  });
  nb::dict columns;
  columns["query"] = column(matches, &MaximalMatch::query);
  columns["start"] = column(matches, &MaximalMatch::start);
  columns["end"] = column(matches, &MaximalMatch::end);
  columns["count"] = column(matches, &MaximalMatch::count);
  return columns;
}

nb::dict find_continuations(const Index& index, nb::handle patterns, std::uint64_t length, std::uint64_t top,
                            bool before, const SearchOptions& settings) {
  const Texts texts(patterns);
  const auto found = run_search(settings, [&](const SearchOptions& search) {
    return continuations(index, texts.views(),
                         {.length = length,
                          .top = top,
                          .before = before,
                          .strand = search.strand,
                          .iupac = search.iupac,
                          .il = search.il,
                          .ignore_case = search.ignore_case,
                          .normalize = search.normalize,
                          .threads = search.threads,
                          .strict = search.strict,
                          .on_notice = search.on_notice});
  });
  nb::dict columns;
  columns["pattern"] = column(found, &Continuation::pattern);
  columns["continuation"] = text_column(found, &Continuation::text);
  columns["count"] = column(found, &Continuation::count);
  return columns;
}

nb::dict grep_lines(const Index& index, nb::handle patterns, GrepOptions options,
                    const std::vector<std::pair<std::string, bool>>& globs) {
  struct Line {
    std::string path;
    std::uint64_t number;
    std::string text;
    bool is_match;
  };
  const Texts texts(patterns);
  Warnings warnings;
  options.on_notice = warnings.handler();
  options.finds_matches = false;
  for (const auto& [glob, excludes] : globs) options.globs.push_back({glob, excludes});
  std::vector<Line> lines;
  without_gil([&] {
    grep(index, texts.views(), options, [&](const GrepLine& line) {
      lines.push_back({std::string(line.path), line.number, std::string(line.text), line.is_match});
    });
  });
  warnings.issue();
  nb::dict columns;
  columns["path"] = text_column(lines, &Line::path);
  columns["line"] = column(lines, &Line::number);
  columns["text"] = text_column(lines, &Line::text);
  columns["is_match"] = converted(column(lines, &Line::is_match), "bool");
  return columns;
}

}  // namespace

void bind_searches(nb::module_& module) {
  nb::class_<GrepOptions>(module, "GrepOptions")
      .def(nb::init<>())
      .def_rw("regex", &GrepOptions::regex)
      .def_rw("ignore_case", &GrepOptions::ignore_case)
      .def_rw("normalize", &GrepOptions::normalize)
      .def_rw("whole_words", &GrepOptions::whole_words)
      .def_rw("whole_lines", &GrepOptions::whole_lines)
      .def_rw("before", &GrepOptions::before)
      .def_rw("after", &GrepOptions::after)
      .def_rw("max_count", &GrepOptions::max_count)
      .def_rw("threads", &GrepOptions::threads);
  module.def("count", count_patterns);
  module.def("count_by_record", count_by_record);
  module.def("locate", locate_patterns);
  module.def("maximal_matches", find_maximal_matches);
  module.def("continuations", find_continuations);
  module.def("grep", grep_lines);
}

}  // namespace psidx::python
