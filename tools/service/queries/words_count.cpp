#include "service/queries/common.hpp"

namespace psidx::service {
namespace {

class WordsCountQuery final : public WordSearch {
 public:
  void declare(Declaration& declare) override {
    declare_patterns(declare, "PHRASE");
    declare_normalize(declare, normalize_);
    declare.is_served = true;
    declare.describe("Prints each phrase and its count, in the order given. An unknown word counts 0.");
    declare.example("psidx words count books.words 'white whale' ahab", "Count a phrase and a word");
  }

  Columns columns() const override { return {{"label", Column::Type::pattern}, {"count"}}; }

  Totals search(const Batch& batch, const RowHandler& found) const override {
    found(count_rows(searched().count_many(batch.patterns, environment().threads)));
    return {};
  }
};

const Registration<WordsCountQuery> words_count_query("count", "Count the occurrences of phrases",
                                                      QueryType::Group::words);

}  // namespace
}  // namespace psidx::service
