#include "store/read_checker.hpp"

#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <numeric>
#include <thread>
#include <vector>

#include "store/output_file.hpp"
#include "store/page_checksums.hpp"
#include "store/page_tables.hpp"
#include "support/catch.hpp"
#include "support/page_checks.hpp"

using namespace psidx::detail;
using namespace psidx::test;
using psidx::FormatError;

namespace {

/// A file of the numbers from 0 on. It is long enough that no page mapped ahead of one end reaches the other.
class CountingFile {
 public:
  static constexpr u64 size = 1'500'000;
  static constexpr u64 far = size - 10'000;

  explicit CountingFile(bool is_damaged_far) {
    Buffer<u64> buffer(size);
    std::iota(buffer.begin(), buffer.end(), 0);
    const std::string path = folder_.path("numbers");
    OutputFile(path, FileKind::index, {}, {}).write(FieldList(Numbers{Array<u64>(std::move(buffer))}));
    if (is_damaged_far) overwrite_at(path, StoredFile(path).table()[0].offset + far * sizeof(u64), "x");
    file_ = std::make_unique<StoredFile>(path);
    checker.open([&] {
      checker.add(*file_);
      numbers_ = file_->read<Numbers>(FileKind::index);
    });
  }

  [[nodiscard]] const StoredFile& file() const { return *file_; }
  [[nodiscard]] u64 unchecked(u64 place) const {
    return *static_cast<const volatile u64*>(&numbers_.values[place]);
  }
  u64 at(u64 place) {
    return checker.run([&] { return unchecked(place); });
  }
  /// As the system does when it reclaims them.
  void unmap_pages() const {
    madvise(const_cast<std::byte*>(file_->data()), file_->size(), MADV_DONTNEED);  // NOLINT(*-const-cast)
  }

  ReadChecker checker;

 private:
  struct Numbers {
    Array<u64> values;
    void fields(Archive& archive) { archive.field("values", values); }
  };

  TemporaryFolder folder_;
  std::unique_ptr<StoredFile> file_;
  Numbers numbers_;
};

}  // namespace

TEST_CASE("a damaged page fails the first call that reads it, and every call after") {
  const ChecksByPage forced;
  page_check_policy().may_scan = GENERATE(true, false);
  CountingFile numbers(true);
  CHECK(numbers.at(70'000) == 70'000);
  CHECK_FALSE(numbers.checker.is_done());
  SECTION("by its result") {
    CHECK_THROWS_WITH(numbers.at(CountingFile::far), Contains("damaged: the page at"));
  }
  SECTION("by its exception") {
    CHECK_THROWS_AS(numbers.checker.run([&] {
      throw psidx::ArgumentError(std::to_string(numbers.unchecked(CountingFile::far)));
    }),
                    FormatError);
  }
  numbers.unmap_pages();
  CHECK_THROWS_AS(numbers.at(70'000), FormatError);
  CHECK_THROWS_AS(numbers.checker.check_whole(), FormatError);
}

TEST_CASE("a page that is evicted before the check is checked all the same") {
  const ChecksByPage forced;
  CountingFile numbers(true);
  forced.set_reclaimed_pages(1);
  CHECK(numbers.at(5) == 5);  // What is reclaimed between calls does not matter.
  const auto read_and_lose = [&] {
    const u64 value = numbers.unchecked(CountingFile::far);
    numbers.unmap_pages();
    forced.set_reclaimed_pages(2);
    return value + numbers.at(5);
  };
  CHECK_THROWS_WITH(numbers.checker.run(read_and_lose), Contains("section 'values'"));
}

TEST_CASE("a file is checked whole where the system does not tell of evictions") {
  CHECK(eviction_stamp().has_value());
  const ChecksByPage forced;
  page_check_policy().counters = GENERATE("/dev/null", "");
  CHECK_THROWS_AS(CountingFile(true), FormatError);
  CHECK(CountingFile(false).checker.is_done());
}

TEST_CASE("a file is checked whole once that is cheaper") {
  const ChecksByPage forced;
  page_check_policy().look_cost = PageCheckPolicy().look_cost;
  page_check_policy().page_cost = 1;
  CountingFile numbers(false);
  numbers.checker.expect_reads(numbers.file(), 10);
  REQUIRE_FALSE(numbers.checker.is_done());
  SECTION("after many calls") {
    for (u64 call = 0; call < 30; ++call) CHECK(numbers.at(call) == call);
  }
  SECTION("before large work") { numbers.checker.expect_reads(numbers.file(), 5000); }
  CHECK(numbers.checker.is_done());
  CHECK(numbers.at(CountingFile::far) == CountingFile::far);
}

TEST_CASE("a forked child checks the pages that it reads itself") {
  const ChecksByPage forced;
  CountingFile numbers(true);
  const pid_t child = fork();
  if (child == 0) {
    int status = 1;
    try {
      if (numbers.at(9) == 9) status = 2;
      numbers.at(CountingFile::far);
    } catch (const FormatError&) {
      if (status == 2) status = 0;
    }
    _exit(status);
  }
  int status = -1;
  waitpid(child, &status, 0);
  CHECK(status == 0);
  CHECK(numbers.at(9) == 9);
}

TEST_CASE("threads read no wrong value while one of them turns to the whole check") {
  const ChecksByPage forced;
  const bool is_damaged = GENERATE(false, true);
  CountingFile numbers(is_damaged);
  std::atomic<int> wrong = 0;
  std::atomic<int> refused = 0;
  const auto read = [&](u64 thread) {
    try {
      for (u64 step = 0; step <= 100; ++step) {
        if (thread == 0 && step == 90) numbers.checker.check_whole();
        const u64 place = CountingFile::far / 100 * step;
        if (numbers.at(place) != place) ++wrong;
      }
    } catch (const FormatError&) {
      ++refused;
    }
  };
  std::vector<std::thread> threads;
  threads.reserve(4);
  for (u64 thread = 0; thread < 4; ++thread) threads.emplace_back(read, thread);
  for (std::thread& thread : threads) thread.join();
  CHECK(wrong == 0);
  CHECK(refused == (is_damaged ? 4 : 0));
  CHECK(numbers.checker.is_done() == !is_damaged);
}

TEST_CASE("page checksums are as the format specifies, and take a thousandth of a file") {
  const CountingFile numbers(false);
  const StoredFile& file = numbers.file();
  const std::span body(file.data(), file.body_size());
  const u64 pages = ceil_div(body.size(), 4096);
  REQUIRE(file.size() == body.size() + 4 * pages + 8);
  std::vector<u32> expected;
  for (u64 page = 0; page < pages; ++page) {
    const auto bytes = body.subspan(4096 * page, std::min<u64>(4096, body.size() - 4096 * page));
    expected.push_back(static_cast<u32>(checksum(bytes, file.header().checksum + page)));
  }
  const std::span stored(file.data() + body.size(), 4 * pages);
  CHECK(std::ranges::equal(stored, std::as_bytes(std::span(expected))));
  CHECK(load<u64>(file.data() + file.size() - 8) == checksum(stored, file.header().checksum));
}
