// Writing a file, whatever the file system can do and whenever a signal comes.

#include "store/atomic_file.hpp"

#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <csignal>

#include "faults.hpp"
#include "psidx/build/build.hpp"
#include "psidx/error.hpp"
#include "support/catch.hpp"
#include "support/files.hpp"

namespace psidx::test {
namespace {

namespace fs = std::filesystem;
using detail::AtomicFile;

constexpr const char* access_acl = "system.posix_acl_access";
constexpr uid_t stranger = 12345;

/// Returns the warnings, a line each.
std::string replace(const fs::path& path, std::string_view bytes) {
  std::string warnings;
  AtomicFile file(path);
  file.write(std::as_bytes(std::span(bytes)));
  file.commit([&](Severity, std::string_view message) { warnings.append(message) += '\n'; });
  return warnings;
}

/// Runs `body` in a child process, and returns its wait status.
template <class Body>
int status_of(Body body) {
  const pid_t child = fork();
  if (child == 0) {
    try {
      body();
    } catch (const IoError&) {
      _exit(2);
    }
    _exit(0);
  }
  int status = 0;
  waitpid(child, &status, 0);
  return status;
}

std::ptrdiff_t files_in(const TemporaryFolder& folder) {
  return std::distance(fs::directory_iterator(folder.path()), {});
}

struct stat status_at(const std::string& path) {
  struct stat status{};
  REQUIRE(stat(path.c_str(), &status) == 0);
  return status;
}

mode_t mode_at(const std::string& path) { return status_at(path).st_mode & ACCESSPERMS; }

std::string acl_at(const std::string& path) {
  std::string acl(256, '\0');
  acl.resize(static_cast<std::size_t>(
      std::max<ssize_t>(0, getxattr(path.c_str(), access_acl, acl.data(), acl.size()))));
  return acl;
}

/// Lets the owner and one stranger in, and shuts the group out. Returns whether the file system has ACLs.
bool admit_stranger(const std::string& path, const char* attribute) {
  // A version, then for each entry its permissions above its tag, and its user.
  constexpr std::array<std::uint32_t, 11> acl{2,   0x6'0001, ~0U, 0x4'0002, stranger, 0x0'0004,
                                              ~0U, 0x4'0010, ~0U, 0x0'0020, ~0U};
  const bool is_set = setxattr(path.c_str(), attribute, acl.data(), sizeof acl, 0) == 0;
  if (!is_set) WARN("skipped: the temporary folder has no ACLs");
  return is_set;
}

bool give_to_stranger(const std::string& path) {
  const bool is_given = chown(path.c_str(), stranger, stranger) == 0;
  if (!is_given) WARN("skipped: only root can give a file away");
  return is_given;
}

TEST_CASE("a new file lets in only those who may read all of its sources") {
  const TemporaryFolder folder;
  const auto source = [&](const std::string& name, mode_t mode) {
    const fs::path path = folder.write(name, "x");
    REQUIRE(chmod(path.c_str(), mode) == 0);
    return path;
  };
  const auto mode_from = [&](const std::vector<fs::path>& sources) {
    return detail::AllowedReaders(sources, folder.path()).mode_in(folder.path());
  };
  CHECK(mode_from({source("open", 0644)}) == 0666);
  CHECK(mode_from({source("open", 0644), source("team", 0640)}) == 0660);
  CHECK(mode_from({source("team", 0640), source("own", 0600)}) == 0600);
  CHECK(mode_from({source("all-but-team", 0604)}) == 0600);
  CHECK(mode_from({source("own", 0600) / "member"}) == 0600);
  CHECK(mode_from({folder.path("gone")}) == 0600);

  const fs::path inner = source("closed/inner", 0644);
  REQUIRE(chmod(folder.path("closed").c_str(), 0700) == 0);
  fs::create_symlink(inner, folder.path("link"));
  CHECK(mode_from({inner}) == 0600);
  CHECK(mode_from({folder.path("link")}) == 0600);
  // The mode's group bits are then the ACL's mask, and the group itself is shut out.
  if (const fs::path lent = source("lent", 0600); admit_stranger(lent, access_acl))
    CHECK(mode_from({lent}) == 0600);
  if (const fs::path theirs = source("theirs", 0640); give_to_stranger(theirs))
    CHECK(mode_from({theirs}) == 0600);
}

TEST_CASE("a write that does not finish leaves the older file, and nothing else") {
  const TemporaryFolder folder;
  const std::string path = folder.write("old", "older");
  const Fault fault = GENERATE(Fault::none, Fault::no_unnamed_files);
  const Faulty faulty(fault);

  SECTION("ended by a signal") {
    const int signal =
        GENERATE(SIGTERM, SIGINT, SIGHUP, SIGQUIT, SIGUSR1, SIGUSR2, SIGXCPU, SIGALRM, SIGPIPE, SIGKILL);
    if (signal == SIGKILL && fault != Fault::none) return;  // Nothing can remove a name then.
    const int status = status_of([&] {
      const rlimit no_core{};
      setrlimit(RLIMIT_CORE, &no_core);
      static_cast<void>(std::signal(signal, SIG_DFL));
      AtomicFile file(path);
      file.write(std::as_bytes(std::span("newer")));
      if (files_in(folder) == (fault == Fault::none ? 1 : 2)) static_cast<void>(raise(signal));
      file.commit();
    });
    CHECK((WIFSIGNALED(status) && WTERMSIG(status) == signal));
  }
  SECTION("refused by the disk") {
    const int status = status_of([&] {
      const rlimit limit{1000, 1000};
      setrlimit(RLIMIT_FSIZE, &limit);
      static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
      replace(path, std::string(4000, 'x'));
    });
    CHECK((WIFEXITED(status) && WEXITSTATUS(status) == 2));
  }
  CHECK(read_file(path) == "older");
  CHECK(files_in(folder) == 1);
}

TEST_CASE("adding in place works on a file system that lacks something") {
  const TemporaryFolder folder;
  const std::string path = folder.path("index");
  const std::vector inputs{folder.write("more", "needle")};
  IndexBuilder().add_text("first", "needle").save(path);
  const Faulty faulty(GENERATE(Fault::no_unnamed_files, Fault::no_links, Fault::no_folder_sync));
  add(path, inputs, {}, {.threads = 1});
  CHECK(Faulty::was_met());
  CHECK(Index::open(path).count("needle") == 2);
  CHECK(files_in(folder) == 2);
}

TEST_CASE("without links, a long file is copied whole") {
  const TemporaryFolder folder;
  const std::string bytes = std::string(2'500'000, 'x') + "end";
  const Faulty faulty(Fault::no_links);
  CHECK(replace(folder.path("new"), bytes).empty());
  CHECK((folder.read("new") == bytes));
}

TEST_CASE("a folder that cannot be synced is a warning") {
  const TemporaryFolder folder;
  const Faulty faulty(Fault::no_folder_sync);
  CHECK_THAT(replace(folder.path("new"), "newer"), Contains("folder cannot be synced: Input/output error"));
  CHECK(folder.read("new") == "newer");
}

TEST_CASE("a replacement keeps who may read the file") {
  const TemporaryFolder folder;
  const std::string path = folder.write("old", "older");
  const Faulty faulty(GENERATE(Fault::none, Fault::no_unnamed_files, Fault::no_links));
  REQUIRE(chmod(path.c_str(), 0640) == 0);
  SECTION("by its mode, whatever the folder hands down") {
    admit_stranger(folder.path(), "system.posix_acl_default");
  }
  SECTION("by its ACL") { admit_stranger(path, access_acl); }
  SECTION("by its owner and group") { give_to_stranger(path); }
  const auto access = [&] {
    return std::tuple(status_at(path).st_uid, status_at(path).st_gid, mode_at(path), acl_at(path));
  };
  const auto before = access();
  CHECK(replace(path, "newer").empty());
  CHECK(access() == before);
}

TEST_CASE("a replacement is private while it is written") {
  const TemporaryFolder folder;
  const std::string path = folder.write("old", "older");
  const Faulty faulty(Fault::no_unnamed_files);
  const AtomicFile file(path);
  REQUIRE(files_in(folder) == 2);
  for (const auto& entry : fs::directory_iterator(folder.path())) {
    if (entry.path().filename() != "old") CHECK(mode_at(entry.path()) == 0600);
  }
}

TEST_CASE("where the group cannot be kept, nobody new is let in") {
  const TemporaryFolder folder;
  const std::string path = folder.write("old", "older");
  const auto [before, after] = GENERATE(table<mode_t, mode_t>({{0660, 0600}, {0664, 0644}, {0604, 0600}}));
  REQUIRE(chmod(path.c_str(), before) == 0);
  if (!give_to_stranger(path)) return;
  const Faulty faulty(Fault::no_change_of_owner);
  CHECK_THAT(replace(path, "newer"), Contains("could not keep the group"));
  CHECK(mode_at(path) == after);
}

TEST_CASE("a link is written through, even to nowhere") {
  const TemporaryFolder folder;
  fs::create_directory(folder.path("far"));
  fs::create_symlink("far/second", folder.path("first"));
  fs::create_symlink("../target", folder.path("far/second"));
  for (const char* bytes : {"older", "newer"}) {
    replace(folder.path("first"), bytes);
    CHECK(fs::is_symlink(folder.path("first")));
    CHECK(fs::is_symlink(folder.path("far/second")));
    CHECK(folder.read("target") == bytes);
  }
  for (const std::string destination : {"missing/target", "bad", "missing/../bad"}) {
    fs::create_symlink(destination, folder.path("bad"));
    CHECK_THROWS_AS(replace(folder.path("bad"), ""), IoError);
    CHECK(fs::read_symlink(folder.path("bad")) == destination);
    fs::remove(folder.path("bad"));
  }
}

}  // namespace
}  // namespace psidx::test
