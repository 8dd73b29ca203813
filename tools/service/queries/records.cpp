#include <algorithm>
#include <numeric>

#include "service/query.hpp"

namespace psidx::service {
namespace {

class RecordsQuery final : public Query {
 public:
  void declare(Declaration& declare) override {
    declare.flag("--headers", has_headers_, "Add a column with each sequence's whole header")
        .only({Content::dna, Content::protein});
    declare_sources(declare);
    declare_show(declare);
    declare.is_served = true;
    declare.describe("Prints each record's name and length, in the order in which they were read.");
    declare.example("psidx records genome.psidx > genome.sizes",
                    "Make the genome file that bedtools asks for");
  }

  Columns columns() const override {
    Columns all{{"name", Column::Type::text}, {"length"}};
    if (has_headers_) all.push_back({"header", Column::Type::context});
    return all;
  }

  Totals search(const Batch& /*batch*/, const RowHandler& found) const override {
    constexpr std::uint64_t batch_size = 1 << 14;
    for (const auto& [start, end] : chosen().runs(index(), Grouping::record)) {
      for (std::uint64_t first = start; first < end; first += batch_size) {
        const std::vector<Record> records = index().records(first, std::min(batch_size, end - first));
        Rows rows;
        rows.add_columns(records, &Record::name, &Record::length);
        if (has_headers_) rows.add_columns(records, &Record::header);
        // For the columns that are shown.
        std::vector<std::uint64_t>& numbers = rows[has_headers_ ? 3 : 2].numbers;
        numbers.resize(records.size());
        std::iota(numbers.begin(), numbers.end(), first);
        found(rows);
      }
    }
    return {};
  }

  Division division() const override { return Division::client; }

 private:
  bool has_headers_ = false;
};

const Registration<RecordsQuery> records_query("records", "List the records and their lengths",
                                               QueryType::Group::inspect);

}  // namespace
}  // namespace psidx::service
