#include "query/query_command.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <map>
#include <utility>

#include "psidx/search/hit_plot.hpp"
#include "psidx/search/plot_file.hpp"
#include "query/cluster.hpp"
#include "verify_option.hpp"

namespace psidx::cli {
namespace {

/// Refuses, before any work is done, a file that cannot be written or must not be replaced.
void check_plot_path(const std::filesystem::path& path) {
  if (path.extension() != ".svg" && path.extension() != ".SVG")
    throw ArgumentError(path.string() + ": --plot draws SVG: give a name that ends in .svg");
  if (std::error_code unknown;
      path.has_parent_path() && !std::filesystem::is_directory(path.parent_path(), unknown))
    throw ArgumentError(path.string() + ": its folder does not exist");
  check_plot_output(path);
}

/// Draws a bar for searches that have run for a second. Empty if the console shows no progress.
SearchProgressHandler search_progress(Console& console) {
  using Clock = std::chrono::steady_clock;
  using namespace std::chrono_literals;
  if (!console.shows_progress()) return {};
  struct State {
    Clock::time_point next_drawing = Clock::now() + 1s;
    /// In the batches before this one, and in this one.
    std::uint64_t earlier = 0;
    std::uint64_t searched = 0;
    bool is_batch_done = false;
  };
  return [&console, state = std::make_shared<State>()](std::uint64_t searched, std::uint64_t given) {
    if (state->is_batch_done && searched <= state->searched) state->earlier += state->searched;
    state->searched = searched;
    state->is_batch_done = searched == given;
    if (Clock::now() < state->next_drawing) return;
    state->next_drawing = Clock::now() + 100ms;
    searched += state->earlier;
    given += state->earlier;
    console.progress(fmt::format("searched {} of the {} patterns read so far", searched, given),
                     static_cast<double>(searched) / static_cast<double>(given));
  };
}

/// The same for the stages of a pass over the whole text.
ProgressHandler stage_progress(Console& console) {
  using Clock = std::chrono::steady_clock;
  if (!console.shows_progress()) return {};
  return [&console, first_drawing = Clock::now() + std::chrono::seconds(1)](const BuildProgress& progress) {
    if (Clock::now() < first_drawing || progress.total == 0) return;
    console.progress(progress.stage,
                     static_cast<double>(progress.done) / static_cast<double>(progress.total));
  };
}

/// Gives `set` true for no names at all, and else each of the names between commas.
void set_records(std::string_view names, const std::function<void(service::Value)>& set) {
  if (names.empty()) set(true);
  while (!names.empty()) {
    const std::string_view name = names.substr(0, names.find(','));
    set(std::string(name));
    names.remove_prefix(std::min(name.size() + 1, names.size()));
  }
}

std::map<std::string_view, QueryAdapter::Declare>& query_adapters() {
  static std::map<std::string_view, QueryAdapter::Declare> adapters;
  return adapters;
}

}  // namespace

QueryAdapter::QueryAdapter(std::string_view name, Declare declare) { query_adapters()[name] = declare; }

void IndexArgument::declare(Command& command, bool is_for_words) {
  is_for_words_ = is_for_words;
  command.operand(
      "INDEX", path_,
      is_for_words ? "A file that 'psidx words build' wrote" : "An index file, or a folder of shards");
  declare_verify_option(command, opening_);
}

service::AnyIndex IndexArgument::open(const Console& console) const {
  if (is_for_words_) return WordIndex::open(path_, opening_);
  return console.cluster() == nullptr ? Index::open(path_, opening_)
                                      : console.cluster()->open(path_, opening_);
}

void QueryCommand::declare(Command& command, const service::QueryType& type,
                           std::unique_ptr<service::Query> query) {
  request_ = std::make_unique<service::Request>(type, std::move(query));
  const service::Declaration& declaration = request_->declaration();
  index_.declare(command, type.group == service::QueryType::Group::words);
  if (!declaration.pattern_noun.empty()) patterns_.emplace().declare(command, declaration);
  for (const service::Parameter& parameter : declaration.parameters) declare_parameter(command, parameter);
  command.describe(std::string(declaration.description));
  for (const auto& [line, purpose] : declaration.examples)
    command.example(std::string(line), std::string(purpose));
}

void QueryCommand::declare_parameter(Command& command, const service::Parameter& parameter) {
  using Type = service::Parameter::Type;
  const auto set = [this, &parameter](service::Value value) { request_->set(parameter, std::move(value)); };
  const auto set_typed = [set, type = parameter.type](const std::string& typed) {
    if (type == Type::records) return set_records(typed, set);
    type == Type::flag ? set(true) : set(typed);
  };
  const std::string help(parameter.help);
  const std::string value_name = fmt::format("{}{}", parameter.value_name, fmt::join(parameter.choices, "|"));
  if (parameter.is_operands) {
    command.operands(value_name, set_typed, help);
  } else if (parameter.is_named("plot")) {
    command.option("--plot", "FILE", store(plot_), help + ", in FILE.svg");
  } else if (parameter.names.starts_with('-')) {
    Option& added = command.option(parameter.names, value_name, set_typed, help);
    added.choices.assign(parameter.choices.begin(), parameter.choices.end());
    if (parameter.type == Type::records) added.optional_value();
    if (!parameter.excluded.empty()) added.excludes(std::string(parameter.excluded));
    if (parameter.opposite_names.empty()) return;
    command.option(
        parameter.opposite_names, "", [set](const std::string&) { set(false); },
        std::string(parameter.opposite_help));
  }
}

service::Outcome QueryCommand::run(Console& console, Printer& printer, const service::RunOptions& options) {
  const service::AnyIndex index = index_.open(console);
  if (plot_) {
    check_plot_path(*plot_);
    request_->set("plot", true);
    printer.save_picture = [path = *plot_, index](std::string_view svg) {
      save_plot(path, svg, std::get<Index>(index));
    };
  }
  if (patterns_) patterns_->complete(*request_);
  service::Run running(*request_, index, printer, options);
  if (patterns_) patterns_->feed(running, *request_, index, console);
  return running.finish();
}

service::RunOptions run_options(Console& console) {
  return {.environment = {.threads = console.threads(),
                          .takes_text = !console.json(),
                          .on_notice = console.quiet() ? NoticeHandler() : console.notices(),
                          .on_progress = search_progress(console),
                          .on_stage = stage_progress(console)},
          .workers = console.cluster()};
}

void declare_query(Command& command, const service::QueryType& type) {
  if (type.group != service::QueryType::Group::words && query_adapters().contains(type.name))
    return query_adapters()[type.name](command, type);
  auto& query = command.make<QueryCommand>();
  query.declare(command, type);
  auto& header = command.make<HeaderOption>();
  header.declare(command);
  command.runs([&](Console& console) {
    if (header.is_due() && query.request().query().gives_text() && !console.json())
      throw ArgumentError("--header is for columns, and not for SAM or FASTA; leave it out");
    Printer printer(console);
    printer.header = header;
    query.run(console, printer, run_options(console));
    printer.finish();
  });
}

}  // namespace psidx::cli
