#include <fmt/format.h>
#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <optional>

#include "frame/command.hpp"
#include "psidx/resources.hpp"
#include "server/arguments.hpp"
#include "server/http.hpp"
#include "server/site.hpp"
#include "verify_option.hpp"

namespace psidx::server {
namespace {

struct ServeArguments {
  std::vector<std::string> indexes;
  OpenOptions opening;
  std::string host = "127.0.0.1";
  std::uint64_t port = 8765;
  std::vector<std::string> allowed_hosts;
  std::optional<std::string> token;
  bool has_no_token = false;
  QuerySettings queries;
  std::uint64_t memory = 0;
};

std::optional<std::string> token_of(const ServeArguments& arguments) {
  if (arguments.has_no_token) return std::nullopt;
  const char* const inherited = std::getenv("PSIDX_TOKEN");
  if (!arguments.token && (inherited == nullptr || *inherited == '\0')) return random_token();
  std::string token = arguments.token ? *arguments.token : inherited;
  if (token.empty() ||
      !std::ranges::all_of(token, [](char letter) { return letter > ' ' && letter <= '~'; })) {
    throw ArgumentError(fmt::format("{} must be ASCII letters, digits or signs, and one at least",
                                    arguments.token ? "--token" : "PSIDX_TOKEN"));
  }
  return token;
}

std::chrono::duration<double> seconds_in(const std::string& typed) {
  constexpr double longest = 1e7;
  char* end = nullptr;
  const double seconds = std::strtod(typed.c_str(), &end);
  if (*end == '\0' && seconds > 0 && seconds <= longest) return std::chrono::duration<double>(seconds);
  throw ArgumentError(
      fmt::format("'{}' is not a number of seconds, above 0 and up to {:.0f}", typed, longest));
}

/// The process's memory, apart from the files that it has mapped.
std::uint64_t memory_in_use() {
  std::uint64_t size = 0;
  std::uint64_t resident = 0;
  std::uint64_t mapped = 0;
  std::ifstream("/proc/self/statm") >> size >> resident >> mapped;
  return (resident - std::min(resident, mapped)) * ::getpagesize();
}

bool uses_more_than(std::uint64_t bytes) {
  if (memory_in_use() <= bytes) return false;
  ::malloc_trim(0);  // What earlier queries have freed does not count.
  return memory_in_use() > bytes;
}

std::string address_to_open(std::string host, std::uint16_t port, const std::optional<std::string>& token) {
  if (host == "0.0.0.0") host = "127.0.0.1";
  if (host == "::") host = "::1";
  if (host.find(':') != std::string::npos) host = '[' + host + ']';
  return fmt::format("http://{}:{}/{}", host, port, token ? "?token=" + percent_encoded(*token) : "");
}

void run_server(ServeArguments& arguments, cli::Console& console) {
  if (arguments.host == "localhost") arguments.host = "127.0.0.1";
  const AddressKind kind = kind_of_address(arguments.host);
  if (kind == AddressKind::none) {
    throw ArgumentError("--host: '" + arguments.host +
                        "' is not an address in digits, such as 127.0.0.1, ::1, or 0.0.0.0 for all of them");
  }
  const bool is_public = kind == AddressKind::other;
  const std::optional<std::string> token = token_of(arguments);
  const std::uint64_t memory = arguments.memory > 0 ? arguments.memory : available_resources().memory / 2;
  arguments.queries.threads = console.threads();
  Site site(arguments.indexes, arguments.opening, Guard(token, arguments.allowed_hosts, is_public),
            arguments.queries);

  const auto announce = [&](std::uint16_t port) {
    const std::string address = address_to_open(arguments.host, port, token);
    if (console.json()) {
      cli::Table(true, {"address"}).row(console.out()).text(address).end();
    } else {
      console.out().append(address + '\n');
    }
    console.out().flush();
    if (is_public) {
      console.warn(
          "the traffic is not encrypted, so the network can read the token and the text; "
          "an SSH tunnel, or a reverse proxy with TLS, avoids that");
    }
    if (!token) console.warn("with no token, anyone who can reach this port can read all the text");
    console.note("open that address in a browser; Ctrl-C ends the server");
  };
  serve_http({.address = arguments.host,
              .port = static_cast<std::uint16_t>(arguments.port),
              .on_listening = announce,
              .screen = [&](const HttpRequest& request) { return site.screen(request); },
              .answer = [&](const HttpRequest& request) { return site.answer(request); },
              .is_memory_short = [memory] { return uses_more_than(memory); }});
}

void declare_serve(cli::Command& command) {
  using cli::store;
  auto& arguments = command.make<ServeArguments>();
  command.operands("INDEX", arguments.indexes, "An index, a word index, or a folder of shards").required();
  command.option("--port", "N", cli::store_between(arguments.port, 0, UINT16_MAX),
                 "Listen on this port; 0 takes a free one (default: 8765)");
  command.option("--host", "ADDRESS", store(arguments.host), "Listen on this address (default: 127.0.0.1)");
  command.option("--allow-host", "NAME", store(arguments.allowed_hosts),
                 "Also answer requests for this name, as from a proxy; may be repeated");
  command.option("--token", "TOKEN", store(arguments.token),
                 "Ask for this token, and not a random one; other users can see it, but not PSIDX_TOKEN");
  command.flag("--no-token", arguments.has_no_token, "Answer anyone who can reach the port")
      .excludes("--token");
  command.option(
      "--timeout", "SECONDS",
      [&](const std::string& typed) { arguments.queries.timeout = seconds_in(typed); },
      "Stop a query that takes longer (default: 30)");
  command.option("--memory", "SIZE", cli::store_size(arguments.memory),
                 "Stop queries while they hold more than this (default: half of what is available)");
  cli::declare_verify_option(command, arguments.opening);
  command.describe(
      "Serves a search page and a JSON interface, read-only, and prints the address to open. An index that "
      "is "
      "replaced is served anew. SIGINT or SIGTERM ends it.");
  command.example("psidx serve genome.psidx", "Search in a browser");
  command.example("psidx serve genome.psidx books.words --port 0", "Serve two indexes, on a free port");
  command.runs([&](cli::Console& console) { run_server(arguments, console); });
}

const cli::Subcommand serve_subcommand(cli::Topic::query, "serve", "Serve a search page and a JSON interface",
                                       declare_serve);

}  // namespace
}  // namespace psidx::server
