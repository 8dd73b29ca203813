#include <algorithm>

#include "service/query.hpp"

namespace psidx::service {
namespace {

class SourcesQuery : public Query {
 public:
  void declare(Declaration& declare) override {
    declare_sources(declare);
    declare.is_served = true;
    declare.describe(
        "Prints each source's name, its path, and how many records and symbols it has. A source is one input "
        "file. Its name is its path for text, and for sequences the file's stem.");
    declare_example(declare);
  }

  Columns columns() const override {
    return {{"source", Column::Type::text}, {"path", Column::Type::context}, {"records"}, {"symbols"}};
  }

  void begin() override { note_if_sources_are_unknown(); }

  Totals search(const Batch& /*batch*/, const RowHandler& found) const override {
    constexpr std::uint64_t batch_size = 1 << 14;
    const Sources all = sources_of(any_index());
    const std::vector<std::uint64_t> wanted =
        source_globs().empty() ? std::vector<std::uint64_t>() : all.matching(source_globs());
    for (std::uint64_t first = 0; first < all.size(); first += batch_size) {
      Rows rows;
      std::uint64_t number = first;
      for (const Source& source : all.list(first, batch_size)) {
        if (source_globs().empty() || std::ranges::binary_search(wanted, number))
          rows.push(source.name, source.path, source.records, source.symbols);
        ++number;
      }
      found(rows);
    }
    return {};
  }

  Division division() const override { return Division::client; }

 private:
  virtual void declare_example(Declaration& declare) const {
    declare.example("psidx sources isolates.psidx --header", "List the assemblies that were indexed");
  }
};

class WordsSourcesQuery final : public SourcesQuery {
 public:
  void declare(Declaration& declare) override {
    SourcesQuery::declare(declare);
    declare.is_served = false;
  }

 private:
  void declare_example(Declaration& declare) const override {
    declare.example("psidx words sources books.words", "List the books, and their numbers of words");
  }
};

const Registration<SourcesQuery> sources_query("sources", "List the files that were indexed",
                                               QueryType::Group::inspect);
const Registration<WordsSourcesQuery> words_sources_query("sources", "List the files that were indexed",
                                                          QueryType::Group::words);

}  // namespace
}  // namespace psidx::service
