#include <cmath>

#include "psidx/error.hpp"
#include "support/catch.hpp"
#include "support/kernels.hpp"
#include "support/stored_image.hpp"
#include "words/plain_scan.hpp"

namespace psidx::test {
namespace {

using std::uint64_t;
using Numbers = std::vector<uint64_t>;

/// About Zipf's law.
Phrase draw_words(PlainScan& scan, uint64_t count, uint64_t vocabulary) {
  Phrase words(count);
  for (std::size_t& word : words) {
    word =
        static_cast<std::size_t>(std::pow(vocabulary + 1, static_cast<double>(scan.below(10'000)) / 10'000)) -
        1;
  }
  return words;
}

/// Mostly a stretch of the text; else any words, a few of them unknown.
Phrase draw_phrase(PlainScan& scan, uint64_t length, uint64_t vocabulary) {
  const Phrase& words = scan.records[scan.below(scan.records.size())].words;
  if (words.size() < length || scan.below(4) == 0) return draw_words(scan, length, vocabulary + 2);
  const std::size_t* first = &words[scan.below(words.size() - length + 1)];
  return {first, first + length};
}

void check_phrase(const WordIndex& index, PlainScan& scan, const Phrase& phrase) {
  const std::string typed = scan.spell(phrase);
  PhraseOptions options{
      .with_text = scan.below(2) == 0, .words_before = scan.below(4), .words_after = scan.below(4)};
  if (index.info().words < 1000 && scan.below(4) == 0) options.words_before = 40;
  if (index.info().words < 1000 && scan.below(4) == 0) options.words_after = UINT64_MAX;
  options.threads = 1 + scan.below(2);
  CAPTURE(typed, options.with_text, options.words_before, options.words_after);
  std::vector<PhraseHit> expected = scan.locate(phrase, options);
  REQUIRE(index.count(typed) == expected.size());
  REQUIRE((index.locate(typed, options) == expected));

  options.max_hits = scan.below(5);
  REQUIRE(index.locate(typed, options, [](auto) {}) == (expected.size() > options.max_hits));
  expected.resize(std::min(expected.size(), options.max_hits));
  REQUIRE((index.locate(typed, options) == expected));
}

void check_conjunction(const WordIndex& index, PlainScan& scan, uint64_t vocabulary) {
  std::vector<Phrase> terms(1 + scan.below(3));
  std::vector<std::string> typed;
  typed.reserve(terms.size());
  for (Phrase& term : terms)
    typed.push_back(scan.spell(term = draw_phrase(scan, scan.below(4) == 0 ? 2 : 1, vocabulary)));
  CAPTURE(typed);
  REQUIRE(index.records_with(std::vector<std::string_view>(typed.begin(), typed.end())) ==
          scan.records_with(terms));
}

void check_posting_list(const WordIndex& index, PlainScan& scan, std::size_t word) {
  const std::string typed = scan.spell(word);
  CAPTURE(typed);
  std::vector<WordPosition> all;
  for (const PhraseHit& hit : scan.locate({word})) all.push_back(hit.position);
  REQUIRE((index.occurrences(typed, 0, UINT64_MAX) == all));
  REQUIRE_THROWS_AS(index.occurrence(typed, all.size()), ArgumentError);
  if (!all.empty()) {
    const uint64_t first = scan.below(all.size());
    REQUIRE((index.occurrence(typed, first) == all[first]));
    REQUIRE(std::ranges::equal(index.occurrences(typed, first, 3),
                               std::span(all).subspan(first, std::min<uint64_t>(3, all.size() - first))));
  }

  const uint64_t record = scan.below(scan.records.size());
  if (scan.records[record].words.empty()) return;
  const WordPosition after{record, scan.below(scan.records[record].words.size())};
  const auto next = std::ranges::find_if(all, [&](WordPosition each) {
    return std::pair(each.record, each.word) > std::pair(after.record, after.word);
  });
  REQUIRE((index.next_occurrence(typed, after) == (next == all.end() ? std::nullopt : std::optional(*next))));
}

void check_text(const WordIndex& index, PlainScan& scan) {
  REQUIRE(index.record_count() == scan.records.size());
  std::vector<std::string> streamed(1);
  index.extract_many(0, index.record_count(), [&](uint64_t record, std::string_view piece, bool is_last) {
    streamed.at(record) += piece;
    if (is_last) streamed.emplace_back();
  });
  REQUIRE(streamed.size() == scan.records.size() + 1);
  for (uint64_t record = 0; record < scan.records.size(); ++record) {
    const auto& [text, words, starts, ends] = scan.records[record];
    REQUIRE((streamed[record] == text && index.extract(record) == text));
    REQUIRE(index.word_count(record) == words.size());
    if (words.empty()) continue;
    const uint64_t first = scan.below(words.size());
    const uint64_t count = 1 + scan.below(50);
    const uint64_t last = std::min<uint64_t>(first + count, words.size()) - 1;
    REQUIRE(index.word_at({record, first}) == text.substr(starts[first], ends[first] - starts[first]));
    REQUIRE(index.passage({record, first}, count) == text.substr(starts[first], ends[last] - starts[first]));
  }
}

void check_queries(const WordIndex& index, PlainScan& scan, uint64_t vocabulary, int rounds) {
  for (int round = 0; round < rounds; ++round) {
    check_phrase(index, scan, draw_phrase(scan, 1 + scan.below(5), vocabulary));
    check_conjunction(index, scan, vocabulary);
    check_posting_list(index, scan, draw_phrase(scan, 1, vocabulary).front());
  }
}

WordIndex index_of(const TemporaryFolder& folder, std::string_view text,
                   InputFormat format = InputFormat::bytes) {
  WordBuildOptions options;
  options.input.format = format;
  return WordIndex::build(std::vector{folder.write("text", text)}, folder.path("index"), options);
}

TEST_CASE("Small texts of many scripts answer as a plain scan does") {
  const uint64_t seed = GENERATE(range(0, 60));
  CAPTURE(seed);
  PlainScan scan{std::mt19937_64(seed)};
  const uint64_t vocabulary = 1 + scan.below(seed % 3 == 0 ? 3 : 60);
  for (uint64_t left = 1 + scan.below(6); left > 0; --left) {
    scan.add_record(draw_words(scan, scan.below(3) == 0 ? scan.below(3) : scan.below(150), vocabulary));
  }
  const TemporaryFolder folder;
  const WordIndex index = scan.build(folder);
  check_text(index, scan);
  check_queries(index, scan, vocabulary, 15);
}

TEST_CASE("Texts of many windows, jobs and records answer as a plain scan does, under each kernel") {
  const auto [records, vocabulary] = GENERATE(table<uint64_t, uint64_t>({{1, 5000}, {3, 4}, {600, 300}}));
  CAPTURE(records, vocabulary);
  PlainScan scan{std::mt19937_64(records)};
  for (uint64_t record = 0; record < records; ++record) {
    scan.add_record(draw_words(scan, 90'000 / records - scan.below(100), vocabulary));
  }
  const TemporaryFolder folder;
  const WordIndex index = scan.build(folder);
  check_text(index, scan);
  for_each_kernel([&, size = vocabulary] { check_queries(index, scan, size, 5); });
}

TEST_CASE("Rare words beside a very common one, which share compressed nodes, are all found") {
  // "1913" sorts before "the", and "x" after it.
  const std::size_t rare = GENERATE(1, 4);
  PlainScan scan{std::mt19937_64(rare)};
  Phrase words(30'000, 0);
  for (int i = 0; i < 300; ++i) words[scan.below(words.size())] = rare;
  scan.add_record(words);
  const TemporaryFolder folder;
  const WordIndex index = scan.build(folder);
  for (const Phrase& phrase : {Phrase{0, 0}, {0, rare}, {rare, 0, 0}, {rare, rare}})
    check_phrase(index, scan, phrase);
}

TEST_CASE("Any bytes come back") {
  std::mt19937_64 random(1);
  std::string bytes(60'000, '\0');
  for (char& byte : bytes) byte = static_cast<char>(random());
  const TemporaryFolder folder;
  REQUIRE((index_of(folder, bytes).extract(0) == bytes));
}

TEST_CASE("Every code point comes back, whatever it folds to") {
  std::string text;
  // Unicode has no case past the second plane.
  for (unsigned point = 0x80; point < 0x20000; ++point) {
    const int trailing = 1 + (point >= 0x800 ? 1 : 0) + (point >= 0x10000 ? 1 : 0);
    text += static_cast<char>(0xff80U >> trailing | point >> 6 * trailing);
    for (int i = trailing; i-- > 0;) text += static_cast<char>(0x80 | (point >> 6 * i & 0x3f));
    if (point % 3 == 0) text += ' ';
  }
  const TemporaryFolder folder;
  REQUIRE((index_of(folder, text).extract(0) == text));
}

TEST_CASE("A word or a character that spans the reader's pieces stays whole") {
  std::string text = "a";
  for (int i = 0; i < 400'000; ++i) text += "Жук—";
  const std::string long_word(3'000'000, 'Q');
  text += long_word + " end";
  const TemporaryFolder folder;
  const WordIndex index = index_of(folder, text);
  CHECK(index.count("жук") == 399'999);
  CHECK(index.count("жук " + long_word + " END") == 1);
  CHECK(index.info().distinct_words == 4);
  CHECK((index.extract(0) == text));
}

TEST_CASE("No phrase crosses a record's end") {
  const TemporaryFolder folder;
  const WordIndex index = index_of(folder, "a b\n\nc a\n--\nb c", InputFormat::lines);
  CHECK(index.count_many(std::vector<std::string_view>{"a b", "b c", "c a", "a b c", "d", "a d"}) ==
        Numbers{1, 1, 1, 0, 0, 0});
  CHECK(index.record_count() == 4);
  CHECK(index.info().words == 6);
  CHECK(index.info().text_bytes == 11);
  CHECK(index.find_record(folder.path("text:4")) == 2);
  CHECK(index.name(1) == folder.path("text:3"));
  CHECK(index.is_line(3));
}

TEST_CASE("An index with no word, or no record, works") {
  const TemporaryFolder folder;
  const InputFormat format = GENERATE(InputFormat::text, InputFormat::lines);
  const WordIndex index = index_of(folder, "", format);
  index.verify();
  CHECK(index.record_count() == (format == InputFormat::text ? 1 : 0));
  CHECK(index.info().distinct_words == 0);
  CHECK(index.count("a") == 0);
  CHECK(index.locate("a b").empty());
  CHECK(index.records_with(std::vector<std::string_view>{"a"}).empty());
}

TEST_CASE("What cannot be is an error that says why") {
  const TemporaryFolder folder;
  const WordIndex index = index_of(folder, "one two");
  CHECK_THROWS_WITH(index.count("?!"), Contains("no letter or digit"));
  CHECK_THROWS_WITH(index.occurrence("one two", 0), Contains("2 words, not one"));
  CHECK_THROWS_WITH(index.word_at({0, 2}), Contains("no word 2"));
  CHECK_THROWS_WITH(index.extract(1), Contains("no record 1"));
  CHECK_THROWS_AS(index.extract_many(0, UINT64_MAX, {}), ArgumentError);
  CHECK_THROWS_AS(index.records_with({}), ArgumentError);
  CHECK_THROWS_WITH(index_of(folder, ">a\nACGT\n", InputFormat::automatic), Contains("holds sequences"));
}

TEST_CASE("A word build that is cancelled in either stage leaves no file") {
  const TemporaryFolder folder;
  const std::string stage = GENERATE("reading", "writing");
  WordBuildOptions options;
  options.on_progress = [&](const BuildProgress& progress) {
    if (progress.stage == stage) throw std::runtime_error("cancelled");
  };
  const std::vector inputs{folder.write("text", "one two")};
  CHECK_THROWS_WITH(WordIndex::build(inputs, folder.path("index"), options), "cancelled");
  CHECK_FALSE(std::filesystem::exists(folder.path("index")));
}

/// The answers may be anything, but they must come.
void ask_everything(const WordIndex& index) {
  const std::vector<std::string_view> phrases{"the", "the the x", "x the", "жук", "w30 the"};
  static_cast<void>(index.count_many(phrases, 1));
  for (const std::string_view phrase : phrases) {
    static_cast<void>(index.locate(
        phrase, {.max_hits = 40, .with_text = true, .words_before = 3, .words_after = 3, .threads = 1}));
    static_cast<void>(index.records_with(std::vector<std::string_view>{phrase, "x"}));
  }
  static_cast<void>(index.occurrences("x", 0, UINT64_MAX));
  index.extract_many(0, index.record_count(), [](auto...) {}, 1);
  for (uint64_t record = 0; record < index.record_count(); ++record) {
    static_cast<void>(index.find_record(index.name(record)));
    if (index.word_count(record) == 0) continue;
    static_cast<void>(index.passage({record, 0}, 5));
    static_cast<void>(index.next_occurrence("x", {record, 0}));
  }
}

class DamagedIndex {
 public:
  explicit DamagedIndex(uint64_t vocabulary) {
    for (const uint64_t length : {1500, 0, 100, 3}) scan_.add_record(draw_words(scan_, length, vocabulary));
    scan_.build(folder_);
    image = folder_.read("index");
  }

  WordIndex open(const std::string& bytes) const {
    return WordIndex::open(folder_.write("damaged", bytes), {.verify = false});
  }

  std::string image;

 private:
  PlainScan scan_{std::mt19937_64(1)};
  TemporaryFolder folder_;
};

TEST_CASE("A damaged section fails verify, and no query crashes or hangs") {
  const DamagedIndex file(GENERATE(2, 40));
  std::mt19937_64 random(2);
  for (const detail::TableEntry& section : table_of(file.image)) {
    for (int round = 0; round < 8 && section.is_section && section.value > 0; ++round) {
      std::string bytes = file.image;
      if (round < 2) std::fill_n(&bytes[section.offset], section.value, round == 0 ? '\0' : '\xff');
      for (int i = 0; i < (round < 5 ? 1 : 20); ++i)
        bytes[section.offset + random() % section.value] ^= static_cast<char>(1 + random() % 255);
      if (bytes == file.image) continue;
      const WordIndex index = file.open(bytes);
      CHECK_THROWS_WITH(index.verify(), Contains(section.name));
      CHECK_NOTHROW(ask_everything(index));
    }
  }
}

TEST_CASE("A wrong number under a right checksum is refused, or does no harm") {
  const DamagedIndex file(40);
  uint64_t refused = 0;
  const auto table = table_of(file.image);
  for (uint64_t number = 0; number < table.size(); ++number) {
    const uint64_t right = table[number].value;
    for (const uint64_t wrong : {uint64_t{0}, right - 1, right + 1, right / 2, uint64_t{1} << 39}) {
      try {
        ask_everything(file.open(with_value(file.image, number, wrong)));
      } catch (const FormatError& error) {
        CHECK_THAT(error.what(), (Contains("damaged") || Contains("newer psidx")) && !Contains("checksum"));
        ++refused;
      }
    }
  }
  CHECK(refused > 0);
}

}  // namespace
}  // namespace psidx::test
