/// How a subcommand declares itself. Parsing, `--help`, the manual page and completion all read the one
/// declaration.
///
///     void declare_verify(Command& command) {
///       auto& path = command.make<std::string>();
///       command.operand("INDEX", path, "The file to check");
///       command.example("psidx verify genome.psidx", "Check a copy");
///       command.runs([&](Console& console) { verify(path, console); });
///     }
///     const Subcommand verify_subcommand(Topic::inspect, "verify", "Check every byte", declare_verify);
///
/// Queries are declared in tools/service instead, and become subcommands by themselves.
#pragma once

#include <cstdint>
#include <functional>
#include <list>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "frame/console.hpp"

namespace psidx::cli {

/// Takes a value as typed. Throws ArgumentError with the cause alone: the parser adds the option's name.
using Setter = std::function<void(const std::string&)>;

/// Setters for the usual types. A variable that is given no value keeps its own, which is thus the default.
Setter store(std::string& target);
Setter store(std::vector<std::string>& target);  ///< Appends.
Setter store(std::uint64_t& target);
Setter store(std::int64_t& target);
Setter store(unsigned& target);
template <class T>
Setter store(std::optional<T>& target) {
  return [&target](const std::string& typed) { store(target.emplace())(typed); };
}
Setter store_between(std::uint64_t& target, std::uint64_t least, std::uint64_t most);
/// A SIZE: a positive number of bytes, or of K, M, G or T, which are powers of 1024: 512M, 1.5G, 8GiB.
Setter store_size(std::uint64_t& target);

struct Option {
  std::string short_name;  ///< "-f", or empty.
  std::string long_name;   ///< "--file".
  std::string value_name;  ///< Empty for a flag. FILE, DIR, INDEX and OUT complete as paths.
  std::string help;
  Setter set;
  std::vector<std::string> choices;
  std::vector<std::string> excluded;
  bool is_required = false;
  bool may_lack_value = false;
  bool is_set_by_number = false;

  Option& required();
  /// The value can then be given only as --name=VALUE. For --name alone, the setter gets an empty one.
  Option& optional_value();
  /// Lets -NUM stand for --name=NUM.
  Option& set_by_number();
  /// Makes it an error to give this option with the one of that long name.
  Option& excludes(std::string other);
};

struct Operand {
  std::string name;
  std::string help;
  Setter set;
  bool is_required = false;
  bool is_list = false;

  /// For a list: at least one.
  Operand& required();
};

struct Example {
  std::string line;
  std::string purpose;
};

/// The heading that `psidx --help` lists a subcommand under.
enum class Topic : std::uint8_t { build, query, inspect, other };

class Command {
 public:
  using Action = std::function<void(Console&)>;

  /// `path` is all that is typed to reach it: "psidx perm stats".
  Command(std::string path, std::string summary, Topic topic = Topic::other);

  /// A default T that lives as long as the command, for its arguments.
  template <class T>
  T& make() {
    return *static_cast<T*>(owned_.emplace_back(std::make_shared<T>()).get());
  }

  /// `names` is "--long" or "-s,--long". Options are set once for each value, in the order typed.
  /// -t, -q, --json and --help are added to every command; one that declares its own -q or -h keeps it.
  Option& flag(std::string_view names, bool& target, std::string help);
  Option& option(std::string_view names, std::string value_name, Setter set, std::string help);
  Option& choice(std::string_view names, std::vector<std::string> choices, std::string& target,
                 std::string help);
  /// `choice("--strand", strand, {{"forward", Strand::forward}, {"both", Strand::both}}, "...")`.
  template <class T>
  Option& choice(std::string_view names, T& target, const std::vector<std::pair<std::string, T>>& values,
                 std::string help) {
    std::vector<std::string> choices;
    choices.reserve(values.size());
    for (const auto& value : values) choices.push_back(value.first);
    return pick(
        names, std::move(choices), [&target, values](std::size_t i) { target = values[i].second; },
        std::move(help));
  }

  /// One that has been declared, by its long name.
  Option& option_named(std::string_view long_name);

  /// One required operand.
  Operand& operand(std::string name, std::string& target, std::string help);
  /// All the remaining operands, perhaps none.
  Operand& operands(std::string name, std::vector<std::string>& target, std::string help);
  Operand& operands(std::string name, Setter set, std::string help);

  /// Adds a paragraph to the help, such as what the output's columns are. It is wrapped when shown.
  void describe(std::string paragraph);
  void example(std::string line, std::string purpose);
  /// The action reports failure by throwing, and the command then exits with status 2.
  void runs(Action action);
  Command& subcommand(const std::string& name, std::string summary, Topic topic = Topic::other);

  std::string_view name() const;
  const std::string& path() const { return path_; }
  const std::string& summary() const { return summary_; }
  Topic topic() const { return topic_; }
  const std::list<Option>& options() const { return options_; }
  std::list<Option>& options() { return options_; }
  const std::list<Operand>& operands() const { return operands_; }
  const std::vector<std::string>& paragraphs() const { return paragraphs_; }
  const std::vector<Example>& examples() const { return examples_; }
  const Action& action() const { return action_; }
  const std::list<Command>& subcommands() const { return subcommands_; }
  std::list<Command>& subcommands() { return subcommands_; }

 private:
  Option& pick(std::string_view names, std::vector<std::string> choices,
               std::function<void(std::size_t)> take, std::string help);

  std::string path_;
  std::string summary_;
  Topic topic_;
  std::list<Option> options_;
  std::list<Operand> operands_;
  std::vector<std::string> paragraphs_;
  std::vector<Example> examples_;
  Action action_;
  std::list<Command> subcommands_;
  std::vector<std::shared_ptr<void>> owned_;
};

/// A constant of this type, at namespace scope, adds a subcommand to psidx.
struct Subcommand {
  Subcommand(Topic listed_under, std::string_view typed_name, std::string_view one_line,
             std::function<void(Command&)> declaration);

  /// All of them, by topic and then by name.
  static std::span<const Subcommand> all();

  Topic topic;
  std::string_view name;
  std::string_view summary;
  std::function<void(Command&)> declare;
};

}  // namespace psidx::cli
