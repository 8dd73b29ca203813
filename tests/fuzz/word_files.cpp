#include <random>

#include "fuzz/damage.hpp"
#include "psidx/words/word_index.hpp"
#include "support/files.hpp"

namespace psidx::fuzz {
namespace {

std::string word_file(std::uint64_t vocabulary, InputFormat format) {
  constexpr std::array<std::string_view, 6> styles{" w", " w", " w", ", W", ".\nW", " жук "};
  std::mt19937 random(vocabulary);
  std::string text;
  while (text.size() < 4000) {
    text += styles[random() % styles.size()];
    text += std::to_string(random() % vocabulary);
  }
  const test::TemporaryFolder folder;
  WordBuildOptions options;
  options.input.format = format;
  // Records are named by their paths, which must be alike in every run.
  const auto before = std::filesystem::current_path();
  std::filesystem::current_path(folder.path());
  folder.write("a", text);
  folder.write("b", "");
  WordIndex::build(std::vector<std::string>{"a", "b"}, "i", options);
  std::filesystem::current_path(before);
  return folder.read("i");
}

void query_words(const WordIndex& index) {
  const std::vector<std::string_view> phrases{"w0", "w1 w0", "жук 1 w1"};
  const PhraseOptions with_context{
      .max_hits = 10, .with_text = true, .words_before = 3, .words_after = 3, .threads = 1};
  attempt([&] { return index.count_many(phrases, 1); });
  attempt([&] { return index.records_with(phrases); });
  attempt([&] { return index.occurrences("w1", 0, 100); });
  for (const std::string_view phrase : phrases) attempt([&] { return index.locate(phrase, with_context); });
  for (const std::uint64_t record : {std::uint64_t{0}, index.record_count() / 2, index.record_count() - 1}) {
    attempt([&] { return index.find_record(index.name(record)); });
    attempt(
        [&] { return index.passage({record, 0}, std::min<std::uint64_t>(index.word_count(record), 100)); });
    attempt([&] { return index.next_occurrence("w0", {record, 0}); });
  }
}

/// The first byte picks a sample file, and the rest is damage to it, as `damaged` reads it.
void word_files(std::string_view input) {
  static const std::vector files{word_file(2, InputFormat::text), word_file(200, InputFormat::text),
                                 word_file(20, InputFormat::lines)};
  if (input.empty()) return;
  const MemoryFile file(damaged(picked(files, input), input.substr(1)));
  attempt([&] { query_words(WordIndex::open(file.path(), {.verify = false})); });
}

const Target word_files_target("word_files", word_files);

}  // namespace
}  // namespace psidx::fuzz
