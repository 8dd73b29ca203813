#include "service/queries/common.hpp"

namespace psidx::service {
namespace {

class WordsFindQuery final : public WordSearch {
 public:
  void declare(Declaration& declare) override {
    declare.texts("pattern", "WORD", all_, "A word, or a phrase in quotes").operands();
    declare_normalize(declare, normalize_);
    declare.texts("--any", "WORD", any_, "A record must hold one of these; may be repeated");
    declare.texts("--not", "WORD", none_, "A record must not hold this; may be repeated").keyword("none");
    declare_show(declare);
    declare.is_served = true;
    declare.describe("Prints the names of the records that hold every WORD, anywhere and in any order.");
    declare.example("psidx words find books.words harpoon 'white whale'", "List the books that have both");
    declare.example("psidx words find books.words --any whale --any shark --not Ahab",
                    "List those with either word, and without the third");
  }

  Columns columns() const override { return {record_column()}; }

  Totals search(const Batch& /*batch*/, const RowHandler& found) const override {
    const auto views = [](const std::vector<std::string>& terms) {
      return std::vector<std::string_view>(terms.begin(), terms.end());
    };
    found(
        Rows().add_columns(searched().records_with(views(all_), views(any_), views(none_)), std::identity()));
    return {};
  }

 private:
  std::vector<std::string> all_;
  std::vector<std::string> any_;
  std::vector<std::string> none_;
};

const Registration<WordsFindQuery> words_find_query("find", "List the records that hold every word",
                                                    QueryType::Group::words);

}  // namespace
}  // namespace psidx::service
