/// A query is a class with a field for each option, and a constant that registers it:
///
///     class Lengths final : public Query { ... declare, columns and search ... };
///     const Registration<Lengths> lengths_query("lengths", "List the records' lengths");
///
/// The command, Python and the cluster then offer it. It touches no file and no terminal.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "psidx/build/progress.hpp"
#include "psidx/index/index.hpp"
#include "psidx/words/word_index.hpp"
#include "service/declaration.hpp"
#include "service/sink.hpp"
#include "service/workers.hpp"

namespace psidx::service {

using AnyIndex = std::variant<Index, WordIndex>;
inline Sources sources_of(const AnyIndex& index) {
  return std::visit([](const auto& opened) { return opened.sources(); }, index);
}

using RowHandler = std::function<void(const Rows&)>;
/// What a search counts beside its rows. Those of the parts of an index are added up.
using Totals = std::vector<std::uint64_t>;
/// Patterns before they are checked: a batch, or a stream of them.
using Unchecked = std::variant<Batch, PatternReader*>;

/// What an adapter tells a query, apart from its parameters.
struct Environment {
  /// 0 for all that the process may use.
  unsigned threads = 0;
  /// Whether a query that has a format of its own, such as FASTA, may give that in place of rows.
  bool takes_text = false;
  /// Without it, no time is spent on notes.
  NoticeHandler on_notice = {};
  SearchProgressHandler on_progress = {};
  /// In its place, for a query that goes through the whole text.
  ProgressHandler on_stage = {};
  /// A query that would gather a longer cell throws MemoryError.
  std::uint64_t most_cell_bytes = UINT64_MAX;
};

/// The rows that a run has yet to pass over, and then to hand on.
struct RowWindow {
  std::uint64_t offset = 0;
  std::uint64_t limit = UINT64_MAX;
};

/// How patterns are read, in every query that takes batches of them.
struct PatternRules {
  bool skip_bad = false;
  bool strict = false;
  bool raw_bytes = false;
  bool reads = false;
};

/// One is made for each request, and another for each task of a worker, who calls only `search`.
class Query {
 public:
  virtual ~Query() = default;

  virtual void declare(Declaration& declare) = 0;
  virtual Columns columns() const = 0;
  /// Whether it is set to give a format of its own, where the environment takes text.
  virtual bool gives_text() const { return false; }

  // Finding rows.

  /// Hands the rows for a checked batch to `found`, in order. `index()` may be a part of the whole. A query
  /// that takes no patterns gets one empty batch.
  virtual Totals search(const Batch& batch, const RowHandler& found) const = 0;
  /// An option under which one shard's rows depend on another's must be heeded here.
  virtual Division division() const { return Division::by_worker; }
  /// Makes the rows of the whole out of those of its parts, end to end. Unless overridden, it sorts them by
  /// the column of patterns, if there is one.
  virtual void join(Rows& rows) const;
  /// Before work is divided: throws and notes what only a search of the whole would.
  virtual void validate() const {}

  // Checking patterns.

  /// The options of the search that patterns are checked for. With none, they are not checked.
  virtual std::optional<SearchOptions> checked_for() const { return std::nullopt; }
  /// Whether batches should come with FASTQ's qualities.
  virtual bool needs_qualities() const { return false; }
  /// The patterns as they are to be sought.
  virtual Strings check(PatternChecker& checker, const Batch& batch);

  // Presenting rows, which is never divided.

  virtual void begin() {}
  /// Gets rows as `search` or `join` made them, and gives what `columns` promises.
  virtual void present(const Batch& batch, const Rows& rows) { give(rows, batch); }
  virtual void end_batch(const Batch& /*batch*/, const Totals& /*totals*/) {}
  virtual void end() {}

  // Short cuts for when no workers search.

  /// Searches and presents.
  virtual Totals answer(const Batch& batch);
  /// Also checks, if it has a quicker way to than a batch at a time. Returns whether it had.
  virtual bool answer_unchecked(const Unchecked& /*patterns*/, PatternChecker& /*checker*/) { return false; }

  const PatternRules& rules() const { return rules_; }

 protected:
  /// Makes it a query of batches of patterns, and declares the `rules`.
  void declare_patterns(Declaration& declare, std::string_view noun);
  /// Declares `source`. The search must then keep to `chosen()`.
  void declare_sources(Declaration& declare);
  /// Declares `show`, which the run sees to. Rows need a column of records: see ShownColumns.
  void declare_show(Declaration& declare);

  const std::vector<std::string>& source_globs() const { return source_globs_; }
  const SourceChoice& chosen() const;
  bool shows_more() const { return !shown_.empty(); }
  /// For an answer by source, from an index whose sequences are all one source for want of stored ones.
  void note_if_sources_are_unknown() const;

  const AnyIndex& any_index() const { return *index_; }
  const Index& index() const { return std::get<Index>(*index_); }
  const WordIndex& words() const { return std::get<WordIndex>(*index_); }
  const Environment& environment() const { return *environment_; }
  Column record_column(std::string name = "record") const;
  Column group_column(Grouping grouping) const;

  void give(const Rows& rows, const Batch& batch) const { give_(rows, batch); }
  /// A query that can pass over rows without finding them takes their number off the offset.
  RowWindow& window() const { return *window_; }
  /// For text, pictures and notes.
  Sink& sink() const { return *sink_; }

 private:
  friend class Breakdown;
  friend class Run;
  friend std::string answer_task(const Index& part, std::string_view task, unsigned threads);

  PatternRules rules_;
  std::vector<std::string> source_globs_;
  mutable std::optional<SourceChoice> chosen_;
  std::vector<std::string> shown_;
  const AnyIndex* index_ = nullptr;
  const Environment* environment_ = nullptr;
  Sink* sink_ = nullptr;
  RowWindow* window_ = nullptr;
  std::function<void(const Rows&, const Batch&)> give_;
};

struct QueryType {
  enum class Group : std::uint8_t {
    search,
    inspect,  ///< It tells what an index holds.
    words,    ///< It is for a word index.
  };

  std::string_view name;
  std::string_view summary;
  Group group;
  std::unique_ptr<Query> (*make)();

  /// By name.
  static std::span<const QueryType> all();
  /// Throws ArgumentError if there is none.
  static const QueryType& find(std::string_view name, bool is_for_words = false);
  static void add(const QueryType& type);
};

/// A constant of this type, at namespace scope, adds a query.
template <std::derived_from<Query> Kind>
struct Registration {
  Registration(std::string_view name, std::string_view summary,
               QueryType::Group group = QueryType::Group::search) {
    QueryType::add(
        {name, summary, group, []() -> std::unique_ptr<Query> { return std::make_unique<Kind>(); }});
  }
};

}  // namespace psidx::service
