#include "support/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <stdexcept>

namespace psidx::test {
namespace {

/// Test programs are built one folder below the command.
std::filesystem::path command_folder() {
  return std::filesystem::read_symlink("/proc/self/exe").parent_path().parent_path();
}

Outcome run_process(const TemporaryFolder& folder, std::vector<std::string> words, std::string_view input) {
  const TemporaryFolder streams;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, streams.write("in", input).c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, streams.write("out", "").c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, streams.write("err", "").c_str(), O_WRONLY, 0);

  // posix_spawn cannot change the folder before glibc 2.29.
  words.insert(words.begin(), {"env", "--chdir", folder.path()});
  std::vector<char*> argv(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) argv[i] = words[i].data();
  pid_t child = 0;
  const int error = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  int status = 0;
  if (error != 0 || waitpid(child, &status, 0) != child) throw std::runtime_error("cannot run env");
  return {.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          .out = streams.read("out"),
          .err = streams.read("err")};
}

}  // namespace

bool Outcome::failed_with(std::string_view cause) const {
  const std::size_t start = err.find("psidx: error: ");
  return status == 2 && start != std::string::npos && err.find('\n', start) == err.size() - 1 &&
         err.find(cause, start) != std::string::npos;
}

Outcome run_psidx(const TemporaryFolder& folder, const std::vector<std::string>& arguments,
                  std::string_view input) {
  std::vector<std::string> words = {command_folder() / "psidx"};
  words.insert(words.end(), arguments.begin(), arguments.end());
  return run_process(folder, words, input);
}

Outcome run_shell(const TemporaryFolder& folder, const std::string& script, std::string_view input) {
  return run_process(
      folder, {"bash", "-o", "pipefail", "-c", "PATH=$1:$PATH; " + script, "bash", command_folder()}, input);
}

bool lacks(const std::vector<std::string>& programs) {
  return std::getenv("PSIDX_ORACLES_OPTIONAL") != nullptr &&
         std::ranges::any_of(programs, [](const std::string& program) {
           if (run_shell(TemporaryFolder(), "command -v " + program).status == 0) return false;
           std::cout << "skipped: a test needs " << program << ", which is not installed\n";
           return true;
         });
}

}  // namespace psidx::test
