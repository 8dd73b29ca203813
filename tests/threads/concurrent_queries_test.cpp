// Many threads on one mapped index, for ThreadSanitizer above all.

#include <latch>
#include <random>
#include <thread>

#include "psidx/psidx.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace psidx {
namespace {

constexpr std::size_t thread_count = 4;

std::string random_text(std::string_view letters, std::size_t size) {
  std::mt19937 random(1);
  std::string text(size, '\0');
  for (char& letter : text) letter = letters[random() % letters.size()];
  return text;
}

std::vector<std::uint64_t> starts_by_scan(std::string_view text, std::string_view pattern) {
  std::vector<std::uint64_t> starts;
  for (std::size_t at = text.find(pattern); at != std::string_view::npos; at = text.find(pattern, at + 1)) {
    starts.push_back(at);
  }
  return starts;
}

/// Runs `wrong_answers(thread)` on all threads at once. Catch2's assertions are for one thread only.
template <class Queries>
void check_on_threads(Queries wrong_answers) {
  std::vector<int> wrong(thread_count, -1);
  {
    std::latch ready(thread_count);
    std::vector<std::jthread> threads;
    threads.reserve(thread_count);
    for (std::size_t thread = 0; thread < thread_count; ++thread) {
      threads.emplace_back([&, thread] {
        ready.arrive_and_wait();
        wrong[thread] = wrong_answers(thread);
      });
    }
  }
  CHECK(wrong == std::vector<int>(thread_count, 0));
}

bool answers_right(const Index& index, std::string_view text, std::uint64_t start) {
  const SearchOptions exact{.strand = Strand::forward, .threads = 1};
  const std::string_view pattern = text.substr(start, 7);
  const std::vector<std::uint64_t> expected = starts_by_scan(text, pattern);
  std::vector<std::uint64_t> found;
  for (const Hit& hit : index.locate(pattern, exact)) found.push_back(hit.start);

  const std::string_view longer = text.substr(start, 40);
  const std::vector<Hit> near =
      index.locate(longer, {.strand = Strand::forward, .mismatches = 1, .threads = 1});
  return found == expected && index.count(pattern, exact) == expected.size() && near.size() == 1 &&
         index.context(near[0], {.before = 0, .after = 5}).right == text.substr(start + 40, 5) &&
         index.extract({.record = 0, .start = start, .end = start + 40}) == longer &&
         index.find_record("r") == 0U;
}

TEST_CASE("threads share an index from its first query on") {
  const bool is_dna = GENERATE(true, false);
  const PsiEncoder psi = GENERATE(PsiEncoder::runs, PsiEncoder::strict);
  const std::string text = random_text(is_dna ? "ACGT" : "abcdefg \n", 20000);
  const test::TemporaryFolder folder;
  IndexBuilder builder({.psi = psi, .threads = 1});
  (is_dna ? builder.add_sequence("r", text) : builder.add_text("r", text)).save(folder.path("index"));

  const Index index = Index::open(folder.path("index"));
  check_on_threads([&](std::size_t thread) {
    int wrong = 0;
    for (std::uint64_t start = thread; start < 19000; start += 200) {
      if (!answers_right(index, text, start)) ++wrong;
    }
    return wrong;
  });
}

TEST_CASE("threads share a word index") {
  const std::string text = ' ' + random_text("ab ", 20000) + ' ';
  const test::TemporaryFolder folder;
  const WordIndex index = WordIndex::build(std::vector{folder.write("text", text)}, folder.path("index"));
  check_on_threads([&](std::size_t) {
    int wrong = index.extract(0) == text ? 0 : 1;
    for (const std::string word : {"a", "ab", "bba", "abab"}) {
      if (index.locate(word).size() != starts_by_scan(text, ' ' + word + ' ').size()) ++wrong;
    }
    return wrong;
  });
}

}  // namespace
}  // namespace psidx
