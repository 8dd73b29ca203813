#include <string>
#include <vector>

#include "service/queries/common.hpp"

namespace psidx::service {
namespace {

class WordsOverlapQuery final : public WordSearch {
 public:
  void declare(Declaration& declare) override {
    declare_patterns(declare, "TEXT");
    declare.number("-n,--words", "WORDS", words_, "So many words in a row count as copied (default: 8)", 1);
    declare_normalize(declare, normalize_);
    declare.is_served = true;
    declare.describe(
        "Prints label, copied, length, share and record for each text: how many of its words lie in a run of "
        "WORDS that the index holds, of how many, their ratio, and the record that covers most of them, or a "
        "dot. Case, spacing and punctuation are ignored. A shorter text is sought whole.");
    declare.example("psidx words overlap corpus.words -f test.jsonl --field question --label id",
                    "Find the test items that a corpus holds");
  }

  Columns columns() const override {
    return {{"label", Column::Type::pattern},
            {"copied"},
            {"length"},
            {"share", Column::Type::share},
            {"record", Column::Type::context}};
  }

  Totals search(const Batch& batch, const RowHandler& found) const override {
    Rows rows;
    for (const Overlap& overlap : searched().overlap(batch.patterns, {words_, environment().threads})) {
      const std::string record = overlap.record ? words().name(*overlap.record) : "";
      rows.push(rows.size(), overlap.copied, overlap.length, overlap.share(), record);
    }
    found(rows);
    return {};
  }

 private:
  std::uint64_t words_ = OverlapOptions().words;
};

const Registration<WordsOverlapQuery> words_overlap_query("overlap",
                                                          "Tell how much of each text the index holds",
                                                          QueryType::Group::words);

}  // namespace
}  // namespace psidx::service
