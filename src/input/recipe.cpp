#include "input/recipe.hpp"

#include <utility>

#include "base/varint.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {

std::vector<std::string> given_fields(const InputOptions& options) {
  if (!options.fields.empty() || options.field == InputOptions().field) return options.fields;
  return {options.field};
}

std::optional<Recipe> Recipe::of(const InputOptions& options) {
  using enum InputFormat;
  const bool is_evident = options.format == fasta || options.format == fastq || options.format == two_bit;
  const InputFormat format = is_evident ? automatic : options.format;
  const std::string id_field = options.id_field.value_or("");
  std::vector<std::string> words = given_fields(options);
  if (format == automatic && id_field.empty() && words.empty()) return std::nullopt;

  words.insert(words.begin(), {std::string(to_string(format)), id_field});
  Buffer<char> stored;
  for (const std::string& word : words) {
    append_varint(stored, word.size());
    stored.append(word);
  }
  Recipe recipe;
  recipe.words_ = Array<char>(std::move(stored));
  return recipe;
}

InputOptions Recipe::options() const {
  std::string_view rest = bytes_from(words_, 0);
  const auto take_word = [&rest] {
    const u64 size = take_varint(rest);
    return std::string(take_bytes(rest, size));
  };
  InputOptions options;
  try {
    options.format = parse_input_format(take_word());
  } catch (const ArgumentError&) {
    throw FormatError(
        "the index was read in a format that this psidx does not know; it is damaged, or newer");
  }
  options.id_field = take_word();
  while (!rest.empty()) options.fields.push_back(take_word());
  return options;
}

}  // namespace psidx::detail
