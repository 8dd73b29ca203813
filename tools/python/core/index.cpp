#include "psidx/index/index.hpp"

#include "bridge.hpp"
#include "psidx/index/region_reader.hpp"

namespace psidx::python {
namespace {

nb::list extract_regions(const Index& index, const std::vector<Region>& regions, unsigned threads) {
  std::vector<std::string> texts(regions.size());
  without_gil([&] {
    const auto take = [&](std::size_t region, std::string_view piece, bool) { texts[region] += piece; };
    index.extract_many(regions, take, threads);
  });
  return to_list(texts);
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
  facts["profile"] = info.profile;
  return facts;
}

Region parse_region(const Index& index, nb::handle text, bool circular) {
  Notices notices;
  const Region region = RegionReader(index, {.circular = {.all = circular}, .on_notice = notices.handler()})
                            .parse(Texts::one(text).front())
                            .whole;
  notices.issue();
  return region;
}

/// The title and name of each row of a file, and the regions that are joined to make its text.
nb::dict read_features(const Index& index, const std::filesystem::path& path, bool split, bool keep_going,
                       nb::handle circular, const std::string& encoding) {
  Notices notices;
  RegionReader reader(index, {.split = split,
                              .keep_going = keep_going,
                              .circular = to_circles(circular),
                              .encoding = encoding,
                              .on_notice = notices.handler()});
  std::vector<NamedRegion> features;
  without_gil([&] {
    reader.read_features(path, [&](const NamedRegion& feature) {
      if (!feature.parts.empty()) features.push_back(feature);
    });
    reader.finish();
  });
  notices.issue();
  nb::list parts;
  for (const NamedRegion& feature : features) parts.append(feature.parts);
  nb::dict columns;
  columns["title"] = text_column(features, &NamedRegion::title);
  columns["name"] = text_column(features, &NamedRegion::name);
  columns["parts"] = parts;
  return columns;
}

}  // namespace

void bind_index(nb::module_& module) {
  nb::class_<Region>(module, "Region")
      .def(nb::init<std::uint64_t, std::uint64_t, std::uint64_t, bool, bool>())
      .def_rw("reverse", &Region::reverse);
  nb::class_<Index>(module, "Index")
      .def_static(
          "open",
          [](const std::filesystem::path& path, bool verify) {
            return Index::open(path, {.verify = verify});
          },
          nb::call_guard<Unlocked>())
      .def("info", describe_index)
      .def("verify", &Index::verify, nb::call_guard<Unlocked>())
      .def("part", &Index::part)
      .def("shard_count", &Index::shard_count)
      .def("record_count", &Index::record_count)
      .def("name", [](const Index& index, std::uint64_t record) { return to_str(index.name(record)); })
      .def("length", &Index::length)
      .def("find_record",
           [](const Index& index, nb::handle name) { return index.find_record(Texts::one(name).front()); })
      .def("fingerprint", &Index::fingerprint)
      .def("read_features", read_features)
      .def("region", parse_region)
      .def("extract_many", extract_regions);
}

}  // namespace psidx::python
