// In-silico PCR, and SAM.

#include "bridge.hpp"
#include "psidx/search/gel_plot.hpp"
#include "psidx/search/sam.hpp"

namespace psidx::python {
namespace {

std::vector<PrimerPair> two_by_two(std::span<const std::string_view> primers) {
  std::vector<PrimerPair> pairs;
  for (std::size_t i = 0; i + 1 < primers.size(); i += 2) pairs.push_back({primers[i], primers[i + 1]});
  return pairs;
}

nb::dict product_columns(const std::vector<Product>& products) {
  nb::dict columns;
  columns["pair"] = column(products, &Product::pair);
  columns["record"] = column(products, &Product::record);
  columns["start"] = column(products, &Product::start);
  columns["end"] = column(products, &Product::end);
  columns["mismatches"] = column(products, &Product::mismatches);
  columns["strand"] = letter_column(products, &Product::strand);
  columns["size"] = column(products, &Product::size);
  columns["left"] = letter_column(products, &Product::left);
  columns["right"] = letter_column(products, &Product::right);
  return columns;
}

/// The products of primers that come two by two. With a `plot`, there is a label for each pair.
nb::dict amplify_primers(const Index& index, nb::handle primers, const SearchOptions& settings,
                         PcrOptions options, const std::filesystem::path& plot, nb::handle labels) {
  const Texts texts(primers);
  const Texts lanes(labels);
  const auto products = run_search(settings, [&](const SearchOptions& search) {
    options.mismatches = search.mismatches;
    options.circular = search.circular;
    options.threads = search.threads;
    options.strict = search.strict;
    options.on_notice = search.on_notice;
    std::vector<Product> all;
    amplify_many(index, two_by_two(texts.views()), options,
                 [&](std::span<const Product> more) { all.insert(all.end(), more.begin(), more.end()); });
    return all;
  });
  if (!plot.empty()) {
    GelPlot gel;
    for (const std::string_view label : lanes.views()) gel.add_lane(label);
    gel.add(products);
    gel.save(plot, "PCR on " + index.path().string());
  }
  return product_columns(products);
}

/// SAM for one batch after another. Each call gives its rows alone; the header is apart.
class SamText {
 public:
  SamText(const Index& index, SearchOptions options)
      : writer_(
            index, heard(std::move(options)), [this](std::string_view more) { text_ += more; },
            warnings_.handler()),
        header_(std::exchange(text_, {})) {
    warnings_.issue();
  }

  [[nodiscard]] nb::str header() const { return to_str(header_); }

  /// The rows, and how many reads have more hits than `max_hits`.
  nb::tuple rows(nb::handle names, nb::handle reads, nb::handle qualities) {
    const Texts name_texts(names);
    const Texts read_texts(reads);
    const Texts quality_texts(qualities);
    const std::uint64_t reads_cut = without_gil(
        [&] { return writer_.write(name_texts.views(), read_texts.views(), quality_texts.views()); });
    warnings_.issue();
    return nb::make_tuple(to_str(std::exchange(text_, {})), reads_cut);
  }

 private:
  SearchOptions heard(SearchOptions options) {
    options.on_notice = warnings_.handler();
    return options;
  }

  Warnings warnings_;
  std::string text_;
  SamWriter writer_;
  std::string header_;
};

}  // namespace

void bind_biology(nb::module_& module) {
  nb::class_<PcrOptions>(module, "PcrOptions")
      .def(nb::init<>())
      .def_rw("clamp", &PcrOptions::clamp)
      .def_rw("min_size", &PcrOptions::min_size)
      .def_rw("max_size", &PcrOptions::max_size);
  module.def("amplify", amplify_primers);
  nb::class_<SamText>(module, "SamText")
      .def(nb::init<const Index&, SearchOptions>())
      .def("header", &SamText::header)
      .def("rows", &SamText::rows);
}

}  // namespace psidx::python
