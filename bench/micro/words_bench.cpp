/// The word index beside SQLite's FTS5, on the same records, on one thread. PSIDX_BENCH_TEXT names the text.
///
/// Each benchmark puts the same queries to both in turn, and reports CPU microseconds a query and their
/// ratio.
#include <benchmark/benchmark.h>
#include <sqlite3.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <map>
#include <random>

#include "psidx/error.hpp"
#include "psidx/words/word_index.hpp"

namespace psidx {
namespace {

/// A table in memory, merged into one segment: FTS5 at its fastest.
class Fts5 {
 public:
  explicit Fts5(const WordIndex& records) {
    sqlite3* database = nullptr;
    sqlite3_open(":memory:", &database);
    database_.reset(database);
    step(prepare("CREATE VIRTUAL TABLE t USING fts5(x, tokenize = 'unicode61 remove_diacritics 0')"));
    step(prepare("BEGIN"));
    const Statement insert = prepare("INSERT INTO t VALUES (?)");
    std::string text;
    records.extract_many(
        0, records.record_count(),
        [&](std::uint64_t, std::string_view piece, bool is_last) {
          text += piece;
          if (is_last) step(insert, std::exchange(text, {}));
        },
        1);
    step(prepare("COMMIT"));
    step(prepare("INSERT INTO t(t) VALUES ('optimize')"));
    count_ = prepare("SELECT count(*) FROM t WHERE t MATCH ?");
  }

  std::uint64_t count_records(std::string_view query) const { return step(count_, query); }
  std::uint64_t bytes() const {
    return (step(prepare("PRAGMA page_count")) - step(prepare("PRAGMA freelist_count"))) *
           step(prepare("PRAGMA page_size"));
  }

 private:
  struct Release {
    void operator()(sqlite3* database) const { sqlite3_close(database); }
    void operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }
  };
  using Statement = std::unique_ptr<sqlite3_stmt, Release>;

  Statement prepare(const char* sql) const {
    sqlite3_stmt* statement = nullptr;
    if (sqlite3_prepare_v2(database_.get(), sql, -1, &statement, nullptr) != SQLITE_OK)
      throw Error(sqlite3_errmsg(database_.get()));
    return Statement(statement);
  }

  /// Returns the first column of the first row, if there is one.
  std::uint64_t step(const Statement& statement, std::string_view argument = {}) const {
    if (!argument.empty())
      sqlite3_bind_text(statement.get(), 1, argument.data(), static_cast<int>(argument.size()), nullptr);
    const int status = sqlite3_step(statement.get());
    if (status != SQLITE_ROW && status != SQLITE_DONE) throw Error(sqlite3_errmsg(database_.get()));
    const std::uint64_t value = status == SQLITE_ROW ? sqlite3_column_int64(statement.get(), 0) : 0;
    sqlite3_reset(statement.get());
    return value;
  }

  std::unique_ptr<sqlite3, Release> database_;
  Statement count_;
};

/// Both indexes of the text, cut into records of so many lines.
struct WordRivals {
  WordRivals(const char* path, std::int64_t lines) : ours(index_lines(path, lines)), theirs(ours) {}

  WordIndex index_lines(const char* path, std::int64_t lines) {
    const std::string records =
        std::filesystem::temp_directory_path() / ("words_bench." + std::to_string(getpid()));
    std::ifstream in(path);
    if (!in) throw IoError(std::string(path) + ": cannot open");
    std::ofstream out(records);
    std::int64_t number = 0;
    for (std::string line; std::getline(in, line);) out << line << (++number % lines == 0 ? '\n' : ' ');
    out.close();
    WordBuildOptions options;
    options.input.format = InputFormat::lines;
    WordIndex index = WordIndex::build(std::array{records}, records + ".words", options);
    our_bytes = std::filesystem::file_size(records + ".words");
    std::filesystem::remove(records);
    std::filesystem::remove(records + ".words");
    return index;
  }

  std::uint64_t our_bytes = 0;
  WordIndex ours;
  Fts5 theirs;
};

const WordRivals* rivals_for(benchmark::State& state) {
  const char* path = std::getenv("PSIDX_BENCH_TEXT");
  if (path == nullptr) {
    state.SkipWithError("set PSIDX_BENCH_TEXT to a file of prose");
    return nullptr;
  }
  static std::map<std::int64_t, WordRivals> built;
  return &built.try_emplace(state.range(0), path, state.range(0)).first->second;
}

/// Phrases are classed by how often their rarest word occurs.
struct Rarity {
  std::uint64_t least = 0;
  std::uint64_t most = 0;
  std::size_t phrases = 0;
};
constexpr Rarity rare_words{1, 100, 1000};
constexpr Rarity middling_words{101, 10'000, 200};
constexpr Rarity common_words{10'001, UINT64_MAX, 40};

/// As many of two, three, four and five words, from random places in the text.
std::vector<std::vector<std::string>> draw_phrases(const WordIndex& index, Rarity rarity) {
  std::mt19937_64 random(1);
  std::vector<std::vector<std::string>> phrases;
  for (int tries = 0; phrases.size() < rarity.phrases && tries < 20'000; ++tries) {
    const std::uint64_t length = 2 + phrases.size() % 4;
    const std::uint64_t record = random() % index.record_count();
    if (index.word_count(record) < length) continue;
    const std::uint64_t first = random() % (index.word_count(record) - length + 1);
    std::vector<std::string> words;
    std::uint64_t rarest = UINT64_MAX;
    while (words.size() < length && rarest >= rarity.least) {
      words.push_back(index.word_at({record, first + words.size()}));
      rarest = std::min(rarest, index.count(words.back()));
    }
    if (rarity.least <= rarest && rarest <= rarity.most) phrases.push_back(words);
  }
  return phrases;
}

std::string joined_in_quotes(const std::vector<std::string>& words, std::string_view between) {
  std::string text;
  for (const std::string& word : words) text.append(text.empty() ? "\"" : between).append(word);
  return text + '"';
}

template <class Ask>
double microseconds_each(std::size_t count, Ask ask) {
  const std::clock_t start = std::clock();
  for (std::size_t i = 0; i < count; ++i) benchmark::DoNotOptimize(ask(i));
  return static_cast<double>(std::clock() - start) * 1e6 / CLOCKS_PER_SEC / static_cast<double>(count);
}

enum class WordQuery : std::uint8_t { phrase, all_words };

void race_fts5(benchmark::State& state, WordQuery kind, Rarity rarity) {
  const WordRivals* rivals = rivals_for(state);
  if (rivals == nullptr) return;
  const auto phrases = draw_phrases(rivals->ours, rarity);
  if (phrases.size() < rarity.phrases) return state.SkipWithError("the text has too few such phrases");
  std::vector<std::string> queries;
  queries.reserve(phrases.size());
  for (const auto& words : phrases)
    queries.push_back(joined_in_quotes(words, kind == WordQuery::phrase ? " " : "\" AND \""));
  const auto our_records = [&](std::size_t i) {
    std::vector<std::string_view> terms(phrases[i].begin(), phrases[i].end());
    if (kind == WordQuery::phrase) terms = {queries[i]};
    return rivals->ours.records_with(terms).size();
  };
  const auto ours = [&](std::size_t i) {
    return kind == WordQuery::phrase ? rivals->ours.count(queries[i]) : our_records(i);
  };
  const auto theirs = [&](std::size_t i) { return rivals->theirs.count_records(queries[i]); };
  for (std::size_t i = 0; i < queries.size(); ++i) {
    if (our_records(i) != theirs(i))
      return state.SkipWithError(("the two disagree on " + queries[i]).c_str());
  }

  double our_time = 0;
  double their_time = 0;
  for ([[maybe_unused]] auto round : state) {
    our_time += microseconds_each(queries.size(), ours);
    their_time += microseconds_each(queries.size(), theirs);
  }
  state.counters["psidx_us"] = {our_time, benchmark::Counter::kAvgIterations};
  state.counters["fts5_us"] = {their_time, benchmark::Counter::kAvgIterations};
  state.counters["times_as_fast"] = their_time / our_time;
}

/// Reads the whole text back, and reports both sizes as shares of it.
void extract_words(benchmark::State& state) {
  const WordRivals* rivals = rivals_for(state);
  if (rivals == nullptr) return;
  std::int64_t bytes = 0;
  for ([[maybe_unused]] auto round : state) {
    rivals->ours.extract_many(
        0, rivals->ours.record_count(),
        [&](std::uint64_t, std::string_view piece, bool) { bytes += std::ssize(piece); }, 1);
  }
  state.SetBytesProcessed(bytes);
  const auto text_bytes = static_cast<double>(rivals->ours.info().text_bytes);
  state.counters["psidx_size"] = static_cast<double>(rivals->our_bytes) / text_bytes;
  state.counters["fts5_size"] = static_cast<double>(rivals->theirs.bytes()) / text_bytes;
}

void locate_words(benchmark::State& state, Rarity rarity) {
  const WordRivals* rivals = rivals_for(state);
  if (rivals == nullptr) return;
  const auto phrases = draw_phrases(rivals->ours, rarity);
  const PhraseOptions options{
      .max_hits = 1000, .with_text = true, .words_before = 5, .words_after = 5, .threads = 1};
  std::int64_t hits = 0;
  for ([[maybe_unused]] auto round : state) {
    for (const auto& words : phrases)
      hits += std::ssize(rivals->ours.locate(joined_in_quotes(words, " "), options));
  }
  state.SetItemsProcessed(hits);
}

void by_record_length(benchmark::internal::Benchmark* benchmark) {
  benchmark->ArgName("lines")->Arg(1)->Arg(100)->Iterations(2)->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(race_fts5, phrase_rare, WordQuery::phrase, rare_words)->Apply(by_record_length);
BENCHMARK_CAPTURE(race_fts5, phrase_middling, WordQuery::phrase, middling_words)->Apply(by_record_length);
BENCHMARK_CAPTURE(race_fts5, phrase_common, WordQuery::phrase, common_words)->Apply(by_record_length);
BENCHMARK_CAPTURE(race_fts5, find_rare, WordQuery::all_words, rare_words)->Apply(by_record_length);
BENCHMARK_CAPTURE(race_fts5, find_middling, WordQuery::all_words, middling_words)->Apply(by_record_length);
BENCHMARK_CAPTURE(race_fts5, find_common, WordQuery::all_words, common_words)->Apply(by_record_length);
BENCHMARK_CAPTURE(locate_words, middling, middling_words)->Apply(by_record_length);
BENCHMARK(extract_words)->Apply(by_record_length);

}  // namespace
}  // namespace psidx
