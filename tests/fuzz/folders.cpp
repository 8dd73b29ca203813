/// What a folder may hold that says which files to read: git's settings, and a tar archive's paths and links.

#include <set>

#include "fuzz/targets.hpp"
#include "io/paths/git_config.hpp"
#include "io/records/opening.hpp"
#include "psidx/error.hpp"

namespace psidx::fuzz {
namespace {

void parse_git_settings(std::string_view input) {
  for (const auto& [key, value] : detail::parse_git_config(input))
    expect(!key.empty() && value.size() <= input.size(),
           "a setting has a name, and no more bytes than its file");
}

void walk_archive(std::string_view input) {
  const detail::ReadingRules rules({.follow = input.size() % 2 == 0}, {});
  detail::Spool spool({});
  detail::Omissions omissions;
  try {
    std::set<std::string> paths;
    for (const detail::InputFile& member :
         detail::unpack_archive({.path = "x"}, detail::ByteStream::of("x", input), rules, spool, omissions)) {
      expect(member.copy && member.path.starts_with("x/") && member.path.find("/../") == std::string::npos,
             "a member lies in its archive");
      expect(paths.insert(member.path).second, "a member is read once");
    }
  } catch (const InputError& error) {
    expect(*error.what() != '\0', "an error says why");
  }
}

const Target git_config_target("git_config", parse_git_settings);
const Target archives_target("archives", walk_archive);

}  // namespace
}  // namespace psidx::fuzz
