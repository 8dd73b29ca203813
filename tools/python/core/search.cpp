// The searches of an Index.

#include "bridge.hpp"
#include "psidx/search/continuations.hpp"
#include "psidx/search/grep.hpp"
#include "psidx/search/maximal_matches.hpp"

namespace psidx::python {
namespace {

nb::object count_patterns(const Index& index, nb::handle patterns, const SearchOptions& settings) {
  const Texts texts(patterns);
  return to_array(run_search(suited_to(texts, settings), [&](const SearchOptions& options) {
    return index.count_many(texts.views(), options);
  }));
}

nb::dict count_by_record(const Index& index, nb::handle patterns, const SearchOptions& settings) {
  const Texts texts(patterns);
  const auto counts = run_search(suited_to(texts, settings), [&](const SearchOptions& options) {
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

nb::dict locate_patterns(const Index& index, nb::handle patterns, const SearchOptions& settings) {
  const Texts texts(patterns);
  std::vector<Context> contexts;
  const auto hits = run_search(suited_to(texts, settings), [&](const SearchOptions& options) {
    std::vector<Hit> all;
    index.locate_many(texts.views(), options, [&](const HitBatch& batch) {
      all.insert(all.end(), batch.hits.begin(), batch.hits.end());
      for (const auto& [left, match, right] : batch.contexts)
        contexts.push_back({std::string(left), std::string(match), std::string(right)});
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

nb::dict find_maximal_matches(const Index& index, nb::handle queries, const MaximalMatchOptions& settings) {
  const Texts texts(queries);
  const auto matches = run_search(settings, [&](const MaximalMatchOptions& options) {
    return maximal_matches(index, texts.views(), options);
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
  const auto found = run_search(suited_to(texts, settings), [&](const SearchOptions& search) {
    PatternChecker checker(index, search);
    auto all = continuations(index, checker.check(texts.views()),
                             {.length = length,
                              .top = top,
                              .before = before,
                              .strand = search.strand,
                              .iupac = search.iupac,
                              .il = search.il,
                              .ignore_case = search.ignore_case,
                              .normalize = search.normalize,
                              .threads = search.threads,
                              .skip_bad = search.skip_bad,
                              .raw_bytes = search.raw_bytes});
    checker.report();
    return all;
  });
  nb::dict columns;
  columns["pattern"] = column(found, &Continuation::pattern);
  columns["continuation"] = text_column(found, &Continuation::text);
  columns["count"] = column(found, &Continuation::count);
  return columns;
}

struct FoundLine {
  explicit FoundLine(const GrepLine& line)
      : path(line.path), number(line.number), text(line.text), is_match(line.is_match), offset(line.offset) {
    for (const std::string_view match : line.matches) {
      const auto start = static_cast<std::size_t>(match.data() - line.text.data());
      matches.emplace_back(start, start + match.size());
    }
  }

  std::string path;
  std::uint64_t number;
  std::string text;
  bool is_match;
  std::optional<std::uint64_t> offset;
  std::vector<std::pair<std::size_t, std::size_t>> matches;
};

std::uint64_t offset_of(const FoundLine& line) {
  if (!line.offset)
    throw ArgumentError("an index of lines or rows does not know their offsets; leave out offsets");
  return *line.offset;
}

nb::dict grep_lines(const Index& index, nb::handle patterns, GrepOptions settings, bool with_offsets,
                    bool with_matches) {
  const Texts texts(patterns);
  settings.finds_matches = with_matches;
  const auto lines = run_search(std::move(settings), [&](const GrepOptions& options) {
    std::vector<FoundLine> all;
    grep(index, texts.views(), options, [&](const GrepLine& line) { all.emplace_back(line); });
    return all;
  });
  nb::dict columns;
  columns["path"] = text_column(lines, &FoundLine::path);
  columns["line"] = column(lines, &FoundLine::number);
  columns["text"] = text_column(lines, &FoundLine::text);
  columns["is_match"] = converted(column(lines, &FoundLine::is_match), "bool");
  if (with_offsets) columns["offset"] = column(lines, offset_of);
  if (with_matches) {
    nb::list matches;
    for (const FoundLine& line : lines) matches.append(line.matches);
    columns["matches"] = matches;
  }
  return columns;
}

nb::list grep_paths(const Index& index, nb::handle patterns, const GrepOptions& settings,
                    bool without_match) {
  const Texts texts(patterns);
  return to_list(run_search(settings, [&](const GrepOptions& options) {
    std::vector<std::string> paths;
    const auto list = without_match ? grep_files_without_match : grep_files;
    list(index, texts.views(), options, [&](std::string_view path) { paths.emplace_back(path); });
    return paths;
  }));
}

}  // namespace

void bind_searches(nb::module_& module) {
  module.def("count", count_patterns);
  module.def("count_by_record", count_by_record);
  module.def("locate", locate_patterns);
  module.def("maximal_matches", find_maximal_matches);
  module.def("continuations", find_continuations);
  module.def("grep", grep_lines);
  module.def("grep_files", grep_paths);
}

}  // namespace psidx::python
