#include "input/pattern_columns.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "input/characters.hpp"
#include "input/file_name.hpp"
#include "input/table_sample.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// The separator that cuts the rows most evenly comes first. Commas in one column of text can mislead it.
std::vector<char> separators_to_try(ByteStream& stream, const PatternFileOptions& options) {
  std::vector<char> separators;
  if (const char likeliest = detect_separator(stream)) separators.push_back(likeliest);
  if (extension_of(stream.name()) == "tsv" && !options.sequences) separators.insert(separators.begin(), '\t');
  if (options.pairs && separators.empty()) separators.push_back(' ');
  separators.insert(separators.end(), {',', '\t', ';'});
  return separators;
}

TableLayout layout_as_told(ByteStream& stream, const PatternFileOptions& options, Notices& notices) {
  const std::vector<char> separators = separators_to_try(stream, options);
  const auto suits = [&](char separator) { return TableSample(stream, separator, options).has_names(); };
  const auto suited = std::ranges::find_if(separators, suits);
  TableSample sample(stream, suited == separators.end() ? separators.front() : *suited, options);
  if (sample.is_empty() && stream.peek().size() >= std::size_t{256} << 10)
    sample.fail("has no whole row in its first 256 KiB");
  if (sample.is_empty()) return {.separator = separators.front(), .header = {}, .columns = {0}, .label = {}};
  std::vector<std::size_t> columns;
  columns.reserve(options.columns.size());
  for (const std::string& column : options.columns) columns.push_back(sample.resolve(column));
  TableLayout layout = sample.lay_out(std::move(columns));
  if (!layout.header.empty() && !sample.goes_by_names()) {
    notices.note(stream.name(), fmt::format("line {} is taken for the header", layout.first_line - 1));
  }
  return layout;
}

std::optional<TableLayout> layout_of_sequences(TableSample& sample, const std::vector<std::size_t>& columns,
                                               ByteStream& stream, bool pairs, Notices& notices) {
  TableLayout layout = sample.lay_out(columns);
  if (sample.width() == 1 && layout.header.empty() && !stream.peek().starts_with('"')) return std::nullopt;
  const std::string described = sample.describe(columns);
  if (columns.size() > (pairs ? 2 : 1)) {
    sample.fail(fmt::format(
        "columns {} hold sequences; {}", described,
        pairs ? "name the forward and the reverse primer's with --column, twice"
              : "choose with --column, which may be repeated, or give pairs of primers to 'psidx pcr'"));
  }
  if (pairs && columns == std::vector<std::size_t>{1, 2}) return layout;  // That is what was asked for.
  notices.note(
      stream.name(),
      fmt::format(
          "read as a table, from line {}: patterns from column{} {}{}; --column and --label choose others",
          layout.first_line, pairs ? "s" : "", described,
          layout.label ? ", labels from column " + sample.describe({&*layout.label, 1}) : ""));
  return layout;
}

}  // namespace

std::optional<TableLayout> find_table_layout(ByteStream& stream, const PatternFileOptions& options,
                                             Notices& notices) {
  if (!options.columns.empty()) return layout_as_told(stream, options, notices);
  const std::string extension = extension_of(stream.name());
  const bool is_table =
      options.pairs || extension == "csv" || extension == "tsv" || stream.peek().starts_with('"');
  constexpr std::size_t sniffed_bytes = 16 << 10;
  const std::string_view start = stream.peek(sniffed_bytes).substr(0, sniffed_bytes);
  if (!is_table && start.find_first_of(table_separators) == std::string_view::npos) return std::nullopt;

  bool has_tabs = false;
  std::optional<TableSample> unnamed;
  const std::vector<char> separators = separators_to_try(stream, options);
  for (const char separator : separators) {
    TableSample sample(stream, separator, options);
    if (!sample.looks_like_table() && !(is_table && separator == separators.front())) continue;
    if (!sample.has_names()) {
      if (!unnamed) unnamed = std::move(sample);
      continue;
    }
    const std::vector<std::size_t> columns = sample.sequence_columns();
    if (columns.size() >= (options.pairs ? 2 : 1)) {
      return layout_of_sequences(sample, columns, stream, options.pairs, notices);
    }
    has_tabs |= separator == '\t' && sample.looks_like_table();
  }
  if (unnamed && !unnamed->is_empty()) unnamed->fail_for_lack_of_names();
  if (options.pairs && !trim(stream.peek()).empty()) {
    throw InputError(stream.name() +
                     ": is no table of name, forward primer and reverse primer; if it is, name "
                     "the primers' columns with --column, twice");
  }
  // The checker warns of a comma, but it drops a tab.
  if (has_tabs)
    notices.warn(stream.name(),
                 "has tabs, but no column of sequences, so each line is one pattern; give --column");
  return std::nullopt;
}

}  // namespace psidx::detail
