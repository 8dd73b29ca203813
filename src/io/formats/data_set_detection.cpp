#include "io/formats/data_set_detection.hpp"

#include <re2/re2.h>

#include <algorithm>
#include <string>

#include "base/format_message.hpp"
#include "io/json/json_reader.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/file_name.hpp"
#include "io/tables/table_header.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// What the start of a stream of JSON shows.
struct JsonSample {
  JsonSample(ByteStream& stream, const std::vector<std::string>& fields) {
    constexpr std::size_t most_bytes = std::size_t{1} << 20;
    constexpr std::size_t most_rows = 100;
    const std::string_view sample = stream.peek(most_bytes).substr(0, most_bytes);
    has_escapes = sample.find("\\u") != std::string_view::npos;
    Notices unheard({});
    JsonReader reader(ByteStream::of(stream.name(), sample), fields, unheard);
    try {
      for (std::string text; rows < most_rows && !has_field && reader.next_row(); ++rows, text.clear()) {
        for (std::size_t field = 0; field < fields.size(); ++field)
          has_field |= reader.append_text(field, text);
      }
    } catch (const InputError&) {
      // The row is faulty, or longer than the sample, so a key at any depth must do.
      is_faulty = true;
      has_field = (sample.size() == most_bytes || !starts_as_indented_json(stream)) &&
                  sample.find('"' + fields.front() + "\":") != std::string_view::npos;
    }
  }

  std::size_t rows = 0;
  bool has_field = false;
  bool has_escapes = false;
  bool is_faulty = false;
};

/// `is_expected`: its name or a pipe leaves it likely to be a data set.
bool is_json_data_set(ByteStream& stream, const ReadingRules& rules, bool is_expected) {
  const bool is_indented = starts_as_indented_json(stream);
  if (rules.seeks_data_sets && !is_indented) return true;
  const JsonSample sample(stream, rules.fields);
  if (sample.has_field) return true;
  // One object without the fields is a document, such as the description of a data set.
  if (rules.seeks_data_sets) return sample.rows != 1 || sample.is_faulty;
  // Rows are meant to be searched by a field, and as text their escapes would hide letters.
  const bool is_array = trim_start(stream.peek()).starts_with('[');
  return is_expected && !is_indented && sample.rows > 0 &&
         (sample.has_escapes || (sample.rows > 1 && !is_array));
}

/// Strings one a line, as jq prints them. Without an escape, they hide nothing as text.
void refuse_json_strings(ByteStream& stream) {
  static const RE2 strings(R"re((?:(?:null|"(?:[^"\\\n]|\\["\\/bfnrtu])*")[ \t\r]*(?:\n\s*|$))+)re",
                           RE2::Latin1);
  constexpr std::size_t most_bytes = std::size_t{1} << 20;
  std::string_view sample = stream.peek(most_bytes).substr(0, most_bytes);
  if (sample.size() == most_bytes) sample = sample.substr(0, sample.rfind('\n'));
  sample = trim(sample);
  if (!RE2::FullMatch({sample.data(), sample.size()}, strings) || sample.find('\\') == std::string_view::npos)
    return;
  throw InputError(
      message("{}: holds JSON strings, whose escapes would hide letters; give the objects that they "
              "came from, or the raw output of jq, or {}",
              stream.name(), option("format", "text")));
}

/// Whether all of the first rows have the same two or more cells, as prose and code do not.
bool is_regular_table(ByteStream& stream, char separator) {
  const std::vector<SampledRow> rows = sample_rows(stream, separator);
  return rows.size() > 1 && rows.front().filled_cells() > 1 &&
         std::ranges::all_of(rows,
                             [&](const SampledRow& row) { return row.cells.size() == rows[0].cells.size(); });
}

std::optional<InputFormat> detect_table(ByteStream& stream, const ReadingRules& rules,
                                        std::optional<InputFormat> named) {
  const bool is_named = named == InputFormat::csv || named == InputFormat::tsv;
  const auto header = find_table_header(stream, rules.fields, InputFormat::automatic);
  if (header) {
    // Prose may well have the word "text" on a line, but not over rows that are as wide as that line.
    const bool is_evident = is_named || (header->filled_cells() > 1 &&
                                         sample_rows(stream, header->separator).back().line > header->line);
    if (!rules.seeks_data_sets && !is_evident) return std::nullopt;
    const bool has_tabs =
        header->separator == '\t' || (header->cells.size() == 1 && named == InputFormat::tsv);
    return has_tabs ? InputFormat::tsv : InputFormat::csv;
  }
  // Most of its rows may be bad.
  if (!rules.seeks_data_sets)
    return is_named && find_table_header(stream, rules.fields, *named) ? named : std::nullopt;
  if (named) return named;
  const char separator = detect_separator(stream);
  if (separator == 0 || separator == '|' || !is_regular_table(stream, separator)) return std::nullopt;
  return InputFormat::csv;
}

}  // namespace

std::optional<InputFormat> data_set_named_by(std::string_view path) {
  const std::string extension = extension_of(path);
  if (extension == "json" || format_named_by(path) == InputFormat::jsonl) return InputFormat::jsonl;
  if (extension == "csv") return InputFormat::csv;
  if (extension == "tsv" || extension == "tab") return InputFormat::tsv;
  return std::nullopt;
}

std::optional<InputFormat> detect_data_set(const InputFile& file, ByteStream& stream,
                                           const ReadingRules& rules) {
  const auto named = data_set_named_by(file.path);
  if (format_named_by(file.path) == InputFormat::jsonl && !rules.seeks_data_sets) return named;
  const bool is_expected = named || file.is_pipe;
  if (starts_as_json(stream))
    return is_json_data_set(stream, rules, is_expected) ? std::optional(InputFormat::jsonl) : std::nullopt;
  if (is_expected || extension_of(file.path) == "txt") refuse_json_strings(stream);
  if (!rules.seeks_data_sets && !is_expected) return std::nullopt;
  return detect_table(stream, rules, named);
}

}  // namespace psidx::detail
