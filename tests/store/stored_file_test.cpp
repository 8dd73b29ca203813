#include "store/stored_file.hpp"

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <catch2/catch.hpp>
#include <csignal>
#include <numeric>

#include "psidx/error.hpp"
#include "store/atomic_file.hpp"
#include "store/file_writer.hpp"
#include "support/files.hpp"

using namespace psidx::detail;
using namespace psidx::test;
using Catch::Contains;
namespace fs = std::filesystem;

namespace {

struct Squares {
  Squares() = default;
  explicit Squares(u64 size) : count(size) {
    Buffer<u32> buffer;
    for (u64 i = 0; i < size; ++i) buffer.push_back(static_cast<u32>(i * i));
    values = Array<u32>(std::move(buffer));
  }

  void fields(Archive& archive) {
    archive.field("count", count);
    archive.field("values", values);
    archive.require(values.size() == count, "has the wrong number of values");
  }

  u64 count = 0;
  Array<u32> values;
};

std::string squares_file(u64 count) {
  const auto image = file_image(FileKind::index, FieldList(Squares(count)));
  return {reinterpret_cast<const char*>(image.data()), image.size()};
}

StoredFile stored(const std::string& bytes) {
  return {Array<std::byte>(std::as_bytes(std::span(bytes))), "some.psidx"};
}

/// Runs `body` in a child process, and returns its wait status.
template <class Body>
int status_of(Body body) {
  const pid_t child = fork();
  if (child == 0) _exit(body());
  int status = 0;
  waitpid(child, &status, 0);
  return status;
}

}  // namespace

TEST_CASE("a structure comes back from its file, and keeps the mapping alive") {
  const TemporaryFolder folder;
  const u64 count = GENERATE(0, 1, 16, 3'000'000);
  const Squares written(count);
  const u64 size = write_file(folder.path("squares"), FileKind::index, FieldList(written));
  CHECK(size == fs::file_size(folder.path("squares")));
  CHECK((read_file(folder.path("squares")) == squares_file(count)));

  const auto read = StoredFile(folder.path("squares")).read<Squares>(FileKind::index);
  CHECK(std::ranges::equal(read.values, written.values));
}

TEST_CASE("any changed byte fails verification") {
  const std::string good = squares_file(20);
  REQUIRE_NOTHROW(stored(good).verify());
  for (u64 i = 0; i < good.size(); ++i) {
    std::string bad = good;
    bad[i] ^= 1;
    CAPTURE(i);
    CHECK_THROWS_AS(stored(bad).verify(), psidx::FormatError);
  }
  std::string bad = good;
  bad[stored(good).table().back().offset] ^= 1;
  CHECK_THROWS_WITH(stored(bad).verify(), Contains("section 'values'"));
}

TEST_CASE("opening says what is wrong with a file") {
  const std::string good = squares_file(20);
  for (u64 size = 1; size < good.size(); ++size)
    CHECK_THROWS_WITH(stored(good.substr(0, size)), Contains("cut short"));
  CHECK_THROWS_WITH(stored(""), Contains("empty"));
  CHECK_THROWS_WITH(stored(">chr1\nACGT\n"), Contains("not a psidx file"));
  CHECK_THROWS_WITH(stored(good + "x"), Contains("damaged"));
  CHECK_THROWS_WITH(stored(good).read<Squares>(FileKind::words),
                    Contains("is a text index, not a word index"));

  std::string newer = good;
  ++newer[offsetof(FileHeader, version)];
  CHECK_THROWS_WITH(stored(newer), Contains("newer"));
}

TEST_CASE("an output replaces only what it may") {
  const TemporaryFolder folder;
  const std::array inputs{fs::path(folder.path("input"))};
  write_file(inputs[0], "ACGT");
  write_file(folder.path("notes"), "precious");
  write_file(folder.path("empty"), "");
  write_file(folder.path("old"), squares_file(1));
  fs::create_symlink(inputs[0], folder.path("link"));

  for (const char* name : {"new", "empty", "old"})
    CHECK_NOTHROW(check_output(folder.path(name), inputs, false));
  CHECK_NOTHROW(check_output(folder.path("notes"), inputs, true));
  CHECK_THROWS_WITH(check_output(folder.path("notes"), inputs, false), Contains("--force"));
  for (const char* name : {"input", "link"})
    CHECK_THROWS_WITH(check_output(folder.path(name), inputs, true), Contains("an input"));
  CHECK_THROWS_AS(check_output(folder.path("missing/new"), inputs, false), psidx::IoError);
  CHECK_FALSE(fs::exists(folder.path("new")));
}

TEST_CASE("a write that does not finish leaves the older file, and nothing else") {
  const TemporaryFolder folder;
  const fs::path path = folder.path("old");
  write_file(path, "older");

  SECTION("ended by a signal") {
    const int signal = GENERATE(SIGTERM, SIGINT, SIGKILL);
    const int status = status_of([&] {
      std::signal(signal, SIG_DFL);
      try {
        AtomicFile file(path);
        file.write(std::as_bytes(std::span("newer")));
        raise(signal);
        file.commit();
      } catch (const psidx::IoError&) {
        return 1;
      }
      return 0;
    });
    CHECK((WIFSIGNALED(status) && WTERMSIG(status) == signal));
  }
  SECTION("refused by the disk") {
    const int status = status_of([&] {
      const rlimit limit{1000, 1000};
      setrlimit(RLIMIT_FSIZE, &limit);
      std::signal(SIGXFSZ, SIG_IGN);
      try {
        write_file(path, FileKind::index, FieldList(Squares(1000)));
      } catch (const psidx::IoError&) {
        return 2;
      }
      return 0;
    });
    CHECK((WIFEXITED(status) && WEXITSTATUS(status) == 2));
  }
  CHECK(read_file(path) == "older");
  CHECK(std::distance(fs::directory_iterator(path.parent_path()), {}) == 1);
}
