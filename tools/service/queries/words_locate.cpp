#include "service/queries/common.hpp"

namespace psidx::service {
namespace {

class WordsLocateQuery final : public WordSearch {
 public:
  void declare(Declaration& declare) override {
    declare_patterns(declare, "PHRASE");
    declare_normalize(declare, normalize_);
    context_.declare(declare, "WORDS", "Show so many words on each side of a hit",
                     "Show so many words before", "Show so many words after");
    declare.number("--max-hits", "N", max_hits_, "Print only the first N hits of each phrase");
    declare.flag("word_numbers", gives_words_, "Add a column with the number of words before the hit");
    declare_show(declare);
    declare.is_served = true;
    declare.describe(
        "Prints the columns of 'psidx locate': record, start, end, phrase, 0 and a dot. Offsets count bytes, "
        "from the start of the first word to the end of the last. Context adds the columns left, match and "
        "right.");
    declare.example("psidx words locate books.words 'white whale' -C 5",
                    "Show each hit with five words on each side");
  }

  Columns columns() const override {
    Columns all = hit_columns(record_column(), context_.flanks().has_value());
    if (gives_words_) all.push_back({"word"});
    return all;
  }

  /// The total is how many phrases have more hits than `max_hits`.
  Totals search(const Batch& batch, const RowHandler& found) const override {
    const Flanks flanks = context_.flanks().value_or(Flanks{});
    const PhraseOptions options{.max_hits = max_hits_,
                                .with_text = context_.flanks().has_value(),
                                .words_before = flanks.before,
                                .words_after = flanks.after,
                                .threads = environment().threads};
    const WordIndex phrases = searched();
    std::uint64_t cut = 0;
    Rows rows;
    for (std::size_t phrase = 0; phrase < batch.patterns.size(); ++phrase) {
      const auto take = [&](std::span<const PhraseHit> hits) {
        for (const auto& [position, start, end, left, match, right] : hits) {
          if (options.with_text) {
            rows.push(position.record, start, end, phrase, 0, '.', left, match, right, position.word);
          } else {
            rows.push(position.record, start, end, phrase, 0, '.', position.word);
          }
        }
        found(rows);
        rows.clear();
      };
      if (phrases.locate(batch.patterns[phrase], options, take)) ++cut;
    }
    return {cut};
  }

  void end_batch(const Batch& /*batch*/, const Totals& totals) override { phrases_cut_ += totals.front(); }
  void end() override { note_more_hits(sink(), phrases_cut_, max_hits_); }

 private:
  ContextOptions context_;
  std::uint64_t max_hits_ = UINT64_MAX;
  bool gives_words_ = false;

  std::uint64_t phrases_cut_ = 0;
};

const Registration<WordsLocateQuery> words_locate_query("locate", "List where phrases occur, with context",
                                                        QueryType::Group::words);

}  // namespace
}  // namespace psidx::service
