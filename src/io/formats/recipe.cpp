#include "io/formats/recipe.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "base/varint.hpp"
#include "io/formats/record_sink.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

struct StoredSwitch {
  std::string_view name;
  std::optional<bool> InputOptions::* value;
  /// Whether "no" differs from saying nothing.
  bool stores_no;
};

constexpr auto stored_switches = std::to_array<StoredSwitch>({
    {"prefix-names", &InputOptions::prefix_names, false},
    {"ungap", &InputOptions::ungap, true},
    {"hidden", &InputOptions::hidden, false},
    {"gitignore", &InputOptions::gitignore, true},
    {"follow", &InputOptions::follow, true},
    {"skip-bad", &InputOptions::skip_bad, false},
});

Array<char> pack_recipe_words(const std::vector<std::string>& words) {
  Buffer<char> stored;
  for (const std::string& word : words) {
    append_varint(stored, word.size());
    stored.append(word);
  }
  return Array<char>(std::move(stored));
}

std::string take_recipe_word(std::string_view& rest) {
  const u64 size = take_varint(rest);
  return std::string(take_bytes(rest, size));
}

void restore_option(InputOptions& options, const std::string& name, const std::string& value) {
  if (const auto* found = std::ranges::find(stored_switches, name, &StoredSwitch::name);
      found != stored_switches.end()) {
    options.*found->value = value == "yes";
  } else if (name == "encoding") {
    options.encoding = value;
  } else if (name == "keep") {
    options.keep.push_back(value);
  } else if (name == "glob") {
    options.paths.include(value);
  } else {
    throw ArgumentError("unknown option");
  }
}

/// The value of a switch that either gives, if that is the `cautious` one, and else one that both give.
std::optional<bool> cautious_switch(std::optional<bool> first, std::optional<bool> second, bool cautious) {
  if (first == cautious || second == cautious) return cautious;
  return first == second ? first : std::nullopt;
}

void add_exclusions(PathFilter& paths, const PathFilter& other) {
  const std::vector<std::string> globs = paths.globs();
  for (const std::string& glob : other.globs()) {
    if (glob.starts_with('!') && std::ranges::count(globs, glob) == 0) paths.include(glob);
  }
}

}  // namespace

std::optional<Recipe> Recipe::of(const InputOptions& options) {
  std::vector<std::string> others;
  const auto add = [&](std::string_view name, const std::string& value) {
    others.insert(others.end(), {std::string(name), value});
  };
  if (!options.encoding.empty()) add("encoding", options.encoding);
  for (const auto& [name, value, stores_no] : stored_switches) {
    if (options.*value == true) add(name, "yes");
    if (options.*value == false && stores_no) add(name, "no");
  }
  for (const std::string& glob : options.paths.globs()) add("glob", glob);
  for (const std::string& field : options.keep) add("keep", field);

  const InputFormat format = holds_sequences(options.format) ? InputFormat::automatic : options.format;
  const std::string id_field = options.id_field.value_or("");
  if (format == InputFormat::automatic && id_field.empty() && options.fields.empty() && others.empty())
    return std::nullopt;

  std::vector<std::string> words = options.fields;
  words.insert(words.begin(), {std::string(to_string(format)), id_field});
  Recipe recipe;
  recipe.words_ = pack_recipe_words(words);
  if (!others.empty()) recipe.options_ = pack_recipe_words(others);
  return recipe;
}

std::optional<Recipe> Recipe::merged(const std::optional<Recipe>& first,
                                     const std::optional<Recipe>& second) {
  InputOptions options = first ? first->options() : InputOptions();
  const InputOptions other = second ? second->options() : InputOptions();
  options.hidden = cautious_switch(options.hidden, other.hidden, false);
  options.gitignore = cautious_switch(options.gitignore, other.gitignore, true);
  options.follow = cautious_switch(options.follow, other.follow, false);
  options.skip_bad = cautious_switch(options.skip_bad, other.skip_bad, false);
  add_exclusions(options.paths, other.paths);
  return of(options);
}

std::optional<Recipe> Recipe::after_adding(const std::optional<Recipe>& stored, const InputOptions& given) {
  InputOptions options = stored ? stored->options() : InputOptions();
  add_exclusions(options.paths, given.paths);
  return of(options);
}

std::optional<Recipe> Recipe::for_one_file(const std::optional<Recipe>& recipe) {
  if (!recipe) return std::nullopt;
  InputOptions options = recipe->options();
  options.paths = {};
  options.hidden = options.gitignore = options.follow = options.skip_bad = std::nullopt;
  return of(options);
}

std::string Recipe::pack(const std::optional<Recipe>& recipe) {
  std::string packed;
  if (!recipe) return packed;
  append_varint(packed, recipe->words_.size());
  packed += bytes_from(recipe->words_, 0);
  if (recipe->options_) packed += bytes_from(*recipe->options_, 0);
  return packed;
}

std::optional<Recipe> Recipe::unpack(std::string_view packed) {
  if (packed.empty()) return std::nullopt;
  const std::string words = take_recipe_word(packed);
  Recipe recipe;
  recipe.words_ = Array<char>(std::span<const char>(words));
  if (!packed.empty()) recipe.options_ = Array<char>(std::span<const char>(packed));
  return recipe;
}

InputOptions Recipe::options() const {
  InputOptions options;
  try {
    std::string_view rest = bytes_from(words_, 0);
    options.format = parse_input_format(take_recipe_word(rest));
    options.id_field = take_recipe_word(rest);
    while (!rest.empty()) options.fields.push_back(take_recipe_word(rest));
    for (rest = options_ ? bytes_from(*options_, 0) : ""; !rest.empty();) {
      const std::string name = take_recipe_word(rest);
      restore_option(options, name, take_recipe_word(rest));
    }
  } catch (const ArgumentError&) {
    throw FormatError("the index was read in a way that this psidx does not know; it is damaged, or newer");
  }
  return options;
}

}  // namespace psidx::detail
