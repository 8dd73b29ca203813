#include "io/pattern_tables/pattern_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <tuple>

#include "base/format_message.hpp"
#include "io/pattern_tables/table_sample.hpp"
#include "io/patterns/notation.hpp"
#include "io/patterns/pasted_sequence.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/file_name.hpp"

namespace psidx::detail {
namespace {

using ColumnList = std::vector<std::size_t>;

template <class Test>
ColumnList columns_where(const TableSample& sample, Test is_wanted) {
  ColumnList columns;
  for (std::size_t column = 0; column < sample.width(); ++column) {
    if (is_wanted(column)) columns.push_back(column);
  }
  return columns;
}

/// The sample under the separator that suits the file best. Among equals, that is the one that cuts the rows
/// most evenly.
TableSample best_sample(ByteStream& stream, const PatternFileOptions& options) {
  std::string separators;
  if (extension_of(stream.name()) == "tsv") separators += '\t';
  if (const char evenest = detect_separator(stream)) separators += evenest;
  separators += ",\t;";
  TableSample best(stream, separators.front(), options);
  for (std::size_t i = 1; i < separators.size(); ++i) {
    if (separators.find(separators[i]) < i) continue;
    TableSample other(stream, separators[i], options);
    // Text has no sequences to judge a separator by.
    if (options.sequences ? other.score() > best.score() : other.has_names() && !best.has_names())
      best = std::move(other);
  }
  return best;
}

/// Chooses the columns of sequences: by their headings first, and then by what they hold.
class ColumnChoice {
 public:
  ColumnChoice(const TableSample& sample, const PatternFileOptions& options)
      : sample_(&sample), content_(content_of(options)) {
    const std::size_t label = options.label.empty() ? sample.width() : sample.resolve(options.label);
    for (std::size_t column = 0; column < sample.width(); ++column) {
      const ColumnRole role = roles_.emplace_back(sample.role(column));
      // Genes and proteins have names that could be sequences.
      const bool is_for_names = sample.width() > 1 && (role == ColumnRole::name || role == ColumnRole::id);
      likenesses_.push_back(column == label || is_for_names ? Likeness::none : sample.likeness(column));
    }
  }

  [[nodiscard]] ColumnList for_patterns() const {
    if (const ColumnList headed = headed_as(ColumnRole::sequence); !headed.empty())
      return without_copies(headed);
    for (const Likeness least : {Likeness::likely, Likeness::flawed, Likeness::possible}) {
      if (const ColumnList found = reaching(least); !found.empty()) return without_copies(found);
    }
    return columns_where(*sample_,
                         [&](std::size_t column) { return roles_[column] >= ColumnRole::sequence; });
  }

  [[nodiscard]] ColumnList for_pairs() const {
    const ColumnList forward = headed_as(ColumnRole::forward);
    const ColumnList reverse = headed_as(ColumnRole::reverse);
    if (forward.size() == 1 && reverse.size() == 1) return {forward[0], reverse[0]};
    ColumnList found;
    for (const Likeness least : {Likeness::likely, Likeness::flawed, Likeness::possible}) {
      found = reaching(least);
      std::erase_if(found, [&](std::size_t column) {
        // A first column of short sequences is one of names.
        const bool is_for_names = column == 0 && likenesses_[0] == Likeness::possible;
        return is_for_names || roles_[column] == ColumnRole::probe || roles_[column] == ColumnRole::detail;
      });
      if (found.size() >= 2) break;
    }
    if (found.size() == 1 && roles_[found[0]] >= ColumnRole::forward) {
      sample_->fail(message("column {} holds one primer of each pair; name both columns with {}",
                            sample_->describe(found), option("column")));
    }
    if (found.size() < 2) return for_patterns();
    if (found.size() > 2) return found;
    if (roles_[found[0]] == roles_[found[1]] && roles_[found[0]] >= ColumnRole::forward)
      sample_->fail(
          message("columns {} are headed as the same primer; name the forward and the reverse primer's with "
                  "{}, twice",
                  sample_->describe(found), option("column")));
    if (side_of(found[0]) == ColumnRole::reverse || side_of(found[1]) == ColumnRole::forward)
      std::swap(found[0], found[1]);
    return found;
  }

 private:
  [[nodiscard]] ColumnList reaching(Likeness least) const {
    return columns_where(*sample_, [&](std::size_t column) { return likenesses_[column] >= least; });
  }

  /// What its heading says, or in a table that names each primer, the name before it.
  [[nodiscard]] ColumnRole side_of(std::size_t column) const {
    if (roles_[column] >= ColumnRole::forward || column == 0 || sample_->width() < 4) return roles_[column];
    const std::vector<std::string_view> names = sample_->values(column - 1);
    const auto name = names.empty() ? std::nullopt : parse_primer_name(names.front());
    return name && !name->is_joined ? name->side : roles_[column];
  }

  /// Search engines give each peptide both bare and with its modifications. The barest column stands for all
  /// that spell the same.
  [[nodiscard]] ColumnList without_copies(ColumnList columns) const {
    const auto is_bare = [](std::string_view cell) { return std::ranges::all_of(cell, is_letter); };
    const std::size_t barest = std::ranges::max(columns, {}, [&](std::size_t column) {
      return std::ranges::count_if(sample_->values(column), is_bare);
    });
    std::erase_if(columns, [&](std::size_t column) {
      bool is_copy = false;
      for (const SampledRow& row : sample_->body()) {
        const auto letters = column == barest ? std::nullopt : parse_sequence(row.cell(column), content_);
        if (letters && letters != parse_sequence(row.cell(barest), content_)) return false;
        is_copy = is_copy || letters;
      }
      return is_copy;
    });
    return columns;
  }

  /// A heading is believed unless its column holds something else, such as numbers, while another column has
  /// sequences.
  [[nodiscard]] ColumnList headed_as(ColumnRole role) const {
    const auto has_role = [&](std::size_t column) { return roles_[column] == role; };
    ColumnList proven = columns_where(*sample_, [&](std::size_t column) {
      return has_role(column) && likenesses_[column] != Likeness::none;
    });
    if (!proven.empty()) return proven;
    const bool is_belied = role == ColumnRole::sequence && !reaching(Likeness::likely).empty();
    return is_belied ? ColumnList() : columns_where(*sample_, has_role);
  }

  const TableSample* sample_;
  Content content_;
  std::vector<ColumnRole> roles_;
  std::vector<Likeness> likenesses_;
};

/// 12, 59.5 or B07.
bool is_number_or_well(std::string_view cell) {
  if (cell.size() > 1 && cell.size() <= 3 && cell[0] >= 'A' && cell[0] <= 'H') cell.remove_prefix(1);
  return cell.find_first_not_of("0123456789.,") == std::string_view::npos;
}

/// Whether the cells say no more than "F" and "R", or "Forward primer" and "Reverse primer".
bool holds_directions(const std::vector<std::string_view>& cells) {
  return !cells.empty() && std::ranges::all_of(cells, [](std::string_view cell) {
    const Heading words = parse_heading(cell);
    return words.is_usual && words.role >= ColumnRole::forward;
  });
}

std::optional<std::size_t> best_label_column(const TableSample& sample, const TableLayout& layout,
                                             Content content) {
  std::optional<std::tuple<ColumnRole, bool, bool>> best_merit;
  std::optional<std::size_t> best;
  for (std::size_t column = 0; column < sample.width(); ++column) {
    const std::vector<std::string_view> values = sample.values(column);
    if (values.empty() || std::ranges::count(layout.columns, column) > 0) continue;
    ColumnRole role = sample.role(column);
    const bool is_for_names = role == ColumnRole::name || role == ColumnRole::id;
    if (content == Content::dna && !is_for_names && sample.likeness(column) == Likeness::likely) continue;
    const bool is_before = column < layout.columns.front();
    // R and pandas write row numbers under no heading.
    const bool is_numbered = std::ranges::all_of(values, is_number_or_well);
    if (role > ColumnRole::name) role = ColumnRole::unknown;
    if (role <= ColumnRole::subject && (is_numbered || holds_directions(values)))
      role = is_before ? std::min(role, ColumnRole::serial) : ColumnRole::detail;
    if (role == ColumnRole::detail) continue;
    // What follows the patterns under no word for names is more likely a remark.
    const std::tuple score(role == ColumnRole::unknown && !is_before ? ColumnRole::serial : role, is_before,
                           !is_numbered);
    if (!best_merit || score > *best_merit) {
      best_merit = score;
      best = column;
    }
  }
  return best;
}

bool names_its_side(std::string_view label) {
  const auto name = parse_primer_name(label);
  return name && !name->is_joined;
}

ColumnList label_columns(const TableSample& sample, const TableLayout& layout,
                         const PatternFileOptions& options) {
  ColumnList columns;
  if (!options.label.empty()) {
    columns.push_back(sample.resolve(options.label));
  } else if (sample.separator() == ' ' && !sample.header()) {
    columns.resize(layout.columns.front());
    std::iota(columns.begin(), columns.end(), 0);
  } else if (const auto best = best_label_column(sample, layout, content_of(options))) {
    columns.push_back(*best);
  }
  // Where each primer has a row, its side may have a column of its own.
  if (options.pairs && layout.columns.size() == 1 &&
      (columns.empty() || !std::ranges::all_of(sample.values(columns.front()), names_its_side))) {
    const ColumnList directions =
        columns_where(sample, [&](std::size_t column) { return holds_directions(sample.values(column)); });
    const ColumnList names = columns_where(sample, [&](std::size_t column) {
      const std::vector<std::string_view> cells = sample.values(column);
      return column != layout.columns.front() && !cells.empty() && std::ranges::all_of(cells, names_its_side);
    });
    if (!directions.empty()) {
      columns.push_back(directions.front());
    } else if (!names.empty() && options.label.empty()) {
      columns = {names.front()};
    }
  }
  return columns;
}

TableLayout lay_out(TableSample& sample, ColumnList columns, const PatternFileOptions& options) {
  static const Notation backwards("3' *(?:~>?|to|→) *5");
  for (const std::size_t column : columns) {
    if (!options.sequences || sample.header() == nullptr || !backwards.within(sample.header()->cell(column)))
      continue;
    sample.fail(
        fmt::format("column {} is headed as running from 3' to 5'; take that out of the heading, and write "
                    "each sequence as 3'-ACGT-5'",
                    sample.describe({&column, 1})));
  }
  sample.find_foreign_header(columns.front());
  TableLayout layout{.separator = sample.separator(), .columns = std::move(columns)};
  if (const SampledRow* const header = sample.header()) {
    layout.first_line = header->line + 1;
    layout.header = header->cells;
    layout.width = header->cells.size();
    // Under a lone heading there is nothing to separate, so a comma is data.
    if (layout.width == 1 && layout.columns == ColumnList{0} && options.label.empty()) {
      layout.separator = '\0';
      return layout;
    }
  } else {
    layout.width = options.sequences ? sample.width() : sample.body().front().cells.size();
  }
  layout.sequence_columns = columns_where(sample, [&](std::size_t column) {
    return sample.likeness(column) == Likeness::likely && sample.role(column) != ColumnRole::name;
  });
  layout.label_columns = label_columns(sample, layout, options);
  return layout;
}

TableLayout layout_as_told(ByteStream& stream, const PatternFileOptions& options, Notices& notices) {
  TableSample sample = best_sample(stream, options);
  if (options.sequences && sample.width() == 1) {
    TableSample spaced(stream, ' ', options);
    const bool is_first_column = options.columns == std::vector<std::string>{"1"};
    if (sample.goes_by_names() ? !sample.has_names() : !is_first_column) sample = std::move(spaced);
  }
  if (sample.is_empty() && stream.peek().size() >= table_sample_bytes)
    sample.fail("has no whole row in its first 256 KiB");
  if (sample.is_empty()) return {.separator = sample.separator(), .columns = {0}};
  ColumnList columns;
  columns.reserve(options.columns.size());
  for (const std::string& column : options.columns) columns.push_back(sample.resolve(column));
  TableLayout layout = lay_out(sample, std::move(columns), options);
  if (sample.header() && !sample.goes_by_names())
    notices.note(stream.name(), fmt::format("line {} is taken for the header", sample.header()->line));
  return layout;
}

/// A table of pairs may be parted by spaces. So may the blocks of one primer, whose name then tells its side.
std::optional<TableSample> spaced_pairs(ByteStream& stream, const PatternFileOptions& options) {
  TableSample sample(stream, ' ', options);
  const auto is_primer = [&](std::size_t column) { return sample.likeness(column) >= Likeness::flawed; };
  if (columns_where(sample, is_primer).size() < 2 || std::ranges::any_of(sample.values(0), names_its_side))
    return std::nullopt;
  return sample;
}

/// Nothing for a list.
std::optional<TableSample> sample_of_table(ByteStream& stream, const PatternFileOptions& options) {
  const std::string_view start = stream.peek(table_sample_bytes).substr(0, table_sample_bytes);
  const auto holds = [&](char byte) { return start.find(byte) != std::string_view::npos; };
  const bool has_quoted_cell = start.starts_with('"') || (holds('"') && start.find("\n\"") < start.size());
  const bool has_spaces = holds(' ');
  if (has_quoted_cell || std::ranges::any_of(table_separators, holds)) {
    TableSample sample = best_sample(stream, options);
    if (has_quoted_cell || sample.looks_like_table()) return sample;
  }
  return options.pairs && has_spaces ? spaced_pairs(stream, options) : std::nullopt;
}

}  // namespace

std::optional<TableLayout> find_table_layout(ByteStream& stream, const PatternFileOptions& options,
                                             Notices& notices) {
  if (!options.columns.empty()) return layout_as_told(stream, options, notices);
  std::optional<TableSample> sample = sample_of_table(stream, options);
  if (!sample || sample->is_empty()) return std::nullopt;
  const ColumnChoice choice(*sample, options);
  const ColumnList columns = options.pairs ? choice.for_pairs() : choice.for_patterns();
  if (columns.empty())
    sample->fail(message("is a table with no column of sequences; name one with {}", option("column")));
  TableLayout layout = lay_out(*sample, columns, options);
  if (columns.size() > (options.pairs ? 2 : 1)) {
    sample->fail(message(
        "columns {} hold sequences; {}", sample->describe(columns),
        options.pairs
            ? message("name the forward and the reverse primer's with {}, twice", option("column"))
            : message("choose with {}, which may be repeated, or give pairs of primers to 'psidx pcr'",
                      option("column"))));
  }
  if (options.pairs && columns == ColumnList{1, 2}) return layout;  // That is what was asked for.
  notices.note(
      stream.name(),
      message("read as a table, from line {}: patterns from column{} {}{}; {} and {} choose others",
              layout.first_line, columns.size() > 1 ? "s" : "", sample->describe(columns),
              layout.label_columns.empty() ? ""
                                           : ", labels from column " + sample->describe(layout.label_columns),
              option("column"), option("label")));
  return layout;
}

}  // namespace psidx::detail
