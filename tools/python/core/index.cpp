#include "psidx/index/index.hpp"

#include "bridge.hpp"
#include "psidx/search/maximal_matches.hpp"

namespace psidx::python {
namespace {

using Limit = std::optional<std::uint64_t>;

void make_search_options(SearchOptions* self, const std::string& strand, unsigned mismatches, bool iupac,
                         bool ignore_case, unsigned threads) {
  new (self)
      SearchOptions{.strand = choose<Strand>(
                        "strand", strand,
                        {{"both", Strand::both}, {"forward", Strand::forward}, {"reverse", Strand::reverse}}),
                    .mismatches = mismatches,
                    .iupac = iupac,
                    .ignore_case = ignore_case,
                    .threads = threads};
}

nb::object count_patterns(const Index& index, nb::handle patterns, const SearchOptions& options) {
  return to_array(answer_all(Texts(patterns).views(),
                             [&](Index::Patterns slice) { return index.count_many(slice, options); }));
}

nb::dict count_by_record(const Index& index, nb::handle patterns, const SearchOptions& options) {
  const Texts texts(patterns);
  std::vector<RecordCount> counts;
  without_gil([&](Unlocked& unlocked) {
    index.count_by_record(texts.views(), options, [&](std::span<const RecordCount> more) {
      counts.insert(counts.end(), more.begin(), more.end());
      unlocked.poll();
    });
  });
  nb::dict columns;
  columns["pattern"] = column(counts, &RecordCount::pattern);
  columns["record"] = column(counts, &RecordCount::record);
  columns["count"] = column(counts, &RecordCount::count);
  return columns;
}

nb::dict locate_patterns(const Index& index, nb::handle patterns, SearchOptions options, Limit max_hits,
                         std::optional<std::pair<std::uint64_t, std::uint64_t>> flanks) {
  if (max_hits) options.max_hits = *max_hits;
  if (flanks) options.context = Flanks{.before = flanks->first, .after = flanks->second};
  const Texts texts(patterns);
  std::vector<Hit> hits;
  std::vector<std::string> lefts;
  std::vector<std::string> matches;
  std::vector<std::string> rights;
  Unlocked* waiting = nullptr;
  std::size_t first_pattern = 0;
  const auto take = [&](const HitBatch& batch) {
    for (const Hit& hit : batch.hits) hits.emplace_back(hit).pattern += first_pattern;
    for (const ContextView& context : batch.contexts) {
      lefts.emplace_back(context.left);
      matches.emplace_back(context.match);
      rights.emplace_back(context.right);
    }
    waiting->poll();
  };
  without_gil([&](Unlocked& unlocked) {
    waiting = &unlocked;
    unlocked.in_slices(texts.views().size(), [&](std::size_t first, std::size_t count) {
      first_pattern = first;
      index.locate_many(texts.views().subspan(first, count), options, take);
    });
  });

  nb::dict columns;
  columns["pattern"] = column(hits, &Hit::pattern);
  columns["record"] = column(hits, &Hit::record);
  columns["start"] = column(hits, &Hit::start);
  columns["end"] = column(hits, &Hit::end);
  columns["mismatches"] = column(hits, &Hit::mismatches);
  columns["strand"] = column(hits, &Hit::strand);
  if (flanks) {
    columns["left"] = to_list(lefts);
    columns["match"] = to_list(matches);
    columns["right"] = to_list(rights);
  }
  return columns;
}

nb::dict find_maximal_matches(const Index& index, nb::handle queries, std::uint64_t min_length,
                              const SearchOptions& search) {
  const MaximalMatchOptions options{
      .min_length = min_length, .strand = search.strand, .threads = search.threads};
  const Texts texts(queries);
  const auto matches = answer_all(texts.views(), [&](Index::Patterns slice) {
    std::vector<MaximalMatch> found = maximal_matches(index, slice, options);
    for (MaximalMatch& match : found) match.query += slice.data() - texts.views().data();
    return found;
  });
  nb::dict columns;
  columns["query"] = column(matches, &MaximalMatch::query);
  columns["start"] = column(matches, &MaximalMatch::start);
  columns["end"] = column(matches, &MaximalMatch::end);
  columns["count"] = column(matches, &MaximalMatch::count);
  return columns;
}

nb::list extract_regions(const Index& index, const std::vector<Region>& regions, unsigned threads) {
  std::vector<std::string> texts(regions.size());
  without_gil([&](Unlocked& unlocked) {
    const auto take = [&](std::size_t region, std::string_view piece, bool) {
      texts[region] += piece;
      unlocked.poll();
    };
    index.extract_many(regions, take, threads);
  });
  return to_list(texts);
}

nb::dict list_records(const Index& index) {
  const std::vector<Record> records = without_gil([&](Unlocked&) { return index.records(); });
  nb::list names;
  nb::list headers;
  for (const Record& record : records) {
    names.append(to_str(record.name));
    headers.append(to_str(record.header));
  }
  nb::dict columns;
  columns["name"] = names;
  columns["length"] = column(records, &Record::length);
  columns["header"] = headers;
  return columns;
}

nb::dict describe_index(const Index& index) {
  const IndexInfo info = index.info();
  nb::dict parts;
  for (const FileInfo::Part& part : info.file.parts) parts[to_str(part.name)] = part.bytes;
  nb::list shards;
  for (const ShardInfo& shard : info.shards) shards.append(nb::make_tuple(shard.path, shard.first_record));
  nb::dict facts;
  facts["format_version"] = info.file.format_version;
  facts["content"] = to_string(info.content);
  facts["records"] = info.records;
  facts["symbols"] = info.symbols;
  facts["alphabet_size"] = info.alphabet_size;
  facts["strict_runs"] = info.strict_runs;
  facts["psi_encoder"] = info.psi_encoder;
  facts["sample"] = info.sample;
  facts["bytes"] = info.file.bytes;
  facts["bits_per_symbol"] = info.bits_per_symbol();
  facts["parts"] = parts;
  facts["kernel"] = info.kernel;
  facts["shards"] = shards;
  return facts;
}

Region parse_region(const Index& index, nb::handle text) {
  Warnings warnings;
  const Region region = index.region(Texts::one(text).front(), warnings.handler());
  warnings.issue();
  return region;
}

}  // namespace

void bind_index(nb::module_& module) {
  using namespace nb::literals;
  const SearchOptions defaults;
  nb::class_<SearchOptions>(module, "SearchOptions")
      .def("__init__", make_search_options, nb::kw_only(), "strand"_a = "both",
           "mismatches"_a = defaults.mismatches, "iupac"_a = defaults.iupac,
           "ignore_case"_a = defaults.ignore_case, "threads"_a = defaults.threads);
  nb::class_<Region>(module, "Region")
      .def(nb::init<std::uint64_t, std::uint64_t, std::uint64_t, bool>())
      .def_rw("reverse", &Region::reverse);
  nb::class_<Index>(module, "Index")
      .def_static("open", &Index::open)
      .def("info", describe_index)
      .def("verify", &Index::verify, nb::call_guard<nb::gil_scoped_release>())
      .def("record_count", &Index::record_count)
      .def("records", list_records)
      .def("name", [](const Index& index, std::uint64_t record) { return to_str(index.name(record)); })
      .def("length", &Index::length)
      .def("find_record",
           [](const Index& index, nb::handle name) { return index.find_record(Texts::one(name).front()); })
      .def("count_many", count_patterns)
      .def("count_by_record", count_by_record)
      .def("locate_many", locate_patterns, "patterns"_a, "options"_a, "max_hits"_a.none(), "flanks"_a.none())
      .def("maximal_matches", find_maximal_matches)
      .def("region", parse_region)
      .def("extract_many", extract_regions);
}

}  // namespace psidx::python
