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

std::vector<std::string> bases_of_products(const Index& index, const std::vector<Product>& products,
                                           std::span<const PrimerPair> pairs, unsigned threads) {
  std::vector<Region> regions(products.size());
  std::ranges::transform(products, regions.begin(), &Product::region);
  std::vector<std::string> bases(products.size());
  index.extract_many(
      regions, [&](std::size_t product, std::string_view piece, bool) { bases[product] += piece; }, threads);
  for (std::size_t i = 0; i < products.size(); ++i)
    bases[i] = with_tails(products[i], pairs[products[i].pair], bases[i]);
  return bases;
}

/// The products of primers that come two by two. With a `plot`, there is a label for each pair.
nb::dict amplify_primers(const Index& index, nb::handle primers, const PcrOptions& settings, bool with_bases,
                         const std::filesystem::path& plot, nb::handle labels) {
  const Texts texts(primers);
  const Texts lanes(labels);
  const std::vector<PrimerPair> pairs = two_by_two(texts.views());
  const auto products = run_search(settings, [&](const PcrOptions& options) {
    std::vector<Product> all;
    amplify_many(index, pairs, options,
                 [&](std::span<const Product> more) { all.insert(all.end(), more.begin(), more.end()); });
    return all;
  });
  if (!plot.empty()) {
    GelPlot gel(index);
    for (const std::string_view label : lanes.views()) gel.add_lane(label);
    gel.add(products);
    gel.save(plot, "PCR on " + index.path().string());
  }
  nb::dict columns = product_columns(products);
  if (with_bases)
    columns["sequence"] =
        to_list(without_gil([&] { return bases_of_products(index, products, pairs, settings.threads); }));
  return columns;
}

nb::str sam_text(const Index& index, nb::handle names, nb::handle reads, nb::handle qualities,
                 const SearchOptions& settings) {
  const Texts name_texts(names);
  const Texts read_texts(reads);
  const Texts quality_texts(qualities);
  return to_str(run_search(settings, [&](const SearchOptions& options) {
    std::string text;
    SamWriter(
        index, options, [&](std::string_view more) { text += more; }, options.on_notice)
        .write(name_texts.views(), read_texts.views(), quality_texts.views());
    return text;
  }));
}

}  // namespace

void bind_biology(nb::module_& module) {
  module.def("amplify", amplify_primers);
  module.def("sam", sam_text);
}

}  // namespace psidx::python
