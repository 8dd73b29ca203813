#include "io/pattern_files/pattern_rows.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/format_message.hpp"
#include "io/pattern_tables/pattern_cells.hpp"
#include "io/pattern_tables/table_headings.hpp"
#include "io/patterns/pasted_sequence.hpp"
#include "io/stream/characters.hpp"
#include "io/stream/excerpt.hpp"

namespace psidx::detail {
namespace {

std::vector<std::string> fields_and_label(const PatternFileOptions& options) {
  std::vector<std::string> paths = options.fields;
  if (!options.label.empty()) paths.push_back(options.label);
  return paths;
}

bool is_filled_cell(std::string_view cell) { return !trim(cell).empty(); }

}  // namespace

void RowSource::read(PatternBatch& batch) {
  while (!batch.is_full()) {
    try {
      if (!next_row()) break;
      add_row(batch);
    } catch (const BadRow& fault) {
      reading_->skip(fault);
    }
  }
  batch.finish(false);
}

void RowSource::add_row(PatternBatch& batch) {
  const PatternFileOptions& options = reading_->options;
  if (options.sequences) std::ranges::transform(patterns_, patterns_.begin(), trim);
  const bool is_pair = options.pairs && patterns_.size() == 2;
  if (is_pair && patterns_[0].empty() != patterns_[1].empty())
    fail(fmt::format("the {} primer is empty", patterns_[0].empty() ? "forward" : "reverse"));
  if (is_pair && label_.empty()) label_ = fmt::format("{}/{}", patterns_[0], patterns_[1]);

  // No part of a row is added until all of it has been read.
  std::vector<std::string> unescaped;
  try {
    for (std::size_t i = 0; i < patterns_.size() && options.escapes; ++i)
      append_unescaped(patterns_[i], unescaped.emplace_back());
  } catch (const ArgumentError& error) {
    fail(error.message());
  }
  const std::vector<std::string>& names = options.fields.empty() ? options.columns : options.fields;
  for (std::size_t i = 0; i < patterns_.size(); ++i) {
    if (patterns_[i].empty()) {
      reading_->notices.note(place(), "a row with no pattern is left out");
      continue;
    }
    const std::string_view label = label_.empty() ? patterns_[i] : label_;
    const std::string_view pattern = options.escapes ? unescaped[i] : patterns_[i];
    names.size() > 1 && !is_pair ? batch.append(fmt::format("{}:{}", label, names[i]), pattern)
                                 : batch.append(label, pattern);
  }
}

void RowSource::fail(const Message& cause) const { throw BadRow(message("{}: {}", place(), cause)); }

bool PatternTable::next_row() {
  if (!next_row_of_data()) return false;
  label_.clear();
  for (const std::size_t column : layout_.label_columns) {
    if (is_filled_cell(cell(column))) label_.append(label_.empty() ? "" : " ").append(trim(cell(column)));
  }
  const bool has_sequences = reading_->options.sequences;
  patterns_.clear();
  for (const std::size_t column : layout_.columns)
    patterns_.push_back(has_sequences && is_placeholder(trim(cell(column))) ? "" : cell(column));
  if (has_sequences && !std::ranges::all_of(patterns_, is_filled_cell)) check_for_stray_sequence();
  check_width();
  return true;
}

bool PatternTable::next_row_of_data() {
  for (;;) {
    try {
      if (!rows_.next_row()) return false;
    } catch (const BadRow&) {
      if (rows_.line_number() >= layout_.first_line) throw;
      continue;  // A title may have any quotes.
    }
    // Tables that were joined with `cat` repeat their header.
    const bool is_header =
        rows_.cells().size() > 1 && std::ranges::equal(rows_.cells(), layout_.header, {}, trim, trim);
    if (rows_.line_number() < layout_.first_line || is_header) continue;
    if (!is_comment() && !is_footer()) return true;
    reading_->notices.note(place(), "a comment, title or total is left out");
  }
}

std::string_view PatternTable::cell(std::size_t column) const {
  if (column >= rows_.cells().size()) return "";
  // A header such as "id, phrase" shows that spaces after a separator are no data.
  const bool is_padded =
      column < layout_.header.size() && layout_.header[column].starts_with(' ') && !rows_.is_quoted(column);
  return is_padded ? trim_start(rows_.cells()[column]) : rows_.cells()[column];
}

bool PatternTable::is_comment() const {
  if (reading_->options.sequences) return is_comment_line(trim(cell(0)));
  return rows_.cells().size() < layout_.width && cell(0).starts_with('#');
}

/// A total, or a line of prose, which lands among the patterns if they are the first column.
bool PatternTable::is_footer() const {
  const auto cells = rows_.cells();
  const std::string_view first = trim(*std::ranges::find_if(cells, is_filled_cell));
  if (!reading_->options.sequences) return cells.size() < layout_.width && is_total(first);
  const Content content = content_of(reading_->options);
  const auto holds_sequence = [&](std::size_t column) {
    const std::string_view typed = trim(cell(column));
    if (is_total(typed)) return false;
    // Any word spells a protein.
    return likeness_to_sequence(typed, content) != Likeness::none ||
           (content == Content::dna && std::ranges::any_of(typed, is_letter) &&
            parse_sequence(typed, content));
  };
  const bool is_prose = layout_.width > 1 && std::ranges::count_if(cells, is_filled_cell) == 1 &&
                        first == trim(cell(layout_.columns.front())) &&
                        (first != first_word(first) || parse_heading(first).is_usual);
  return (is_prose || is_total(first)) && std::ranges::none_of(layout_.columns, holds_sequence);
}

/// A separator or a line end outside quotes moves or cuts the cells that follow it. Only a sequence shows
/// whether it is still in its place.
void PatternTable::check_width() const {
  const auto cells = rows_.cells();
  const bool has_sequences = reading_->options.sequences;
  if (const auto swallowed = rows_.cell_that_holds_rows()) {
    rows_.fail(fmt::format("the cell {} holds line ends and tabs; is its quote stray?", excerpt(*swallowed)));
  }
  if (cells.size() < layout_.width && !has_sequences) {
    rows_.fail(
        fmt::format("the row has {} of the table's {} cells; a cell that holds a line end needs quotes",
                    cells.size(), layout_.width));
  }
  const auto extra = cells.subspan(std::min(layout_.width, cells.size()));
  if (std::ranges::none_of(extra, is_filled_cell)) return;
  const auto likeness = [&](std::string_view typed) {
    return likeness_to_sequence(typed, content_of(reading_->options));
  };
  const auto is_in_place = [&](std::size_t column) {
    return column < layout_.width && likeness(cell(column)) == Likeness::likely;
  };
  const auto is_before_patterns = [&](std::size_t column) { return column < layout_.columns.front(); };
  if (has_sequences && std::ranges::all_of(layout_.columns, is_in_place) &&
      (rows_.separator() == '\t' || std::ranges::all_of(layout_.label_columns, is_before_patterns)) &&
      std::ranges::all_of(extra, [&](std::string_view typed) { return likeness(typed) == Likeness::none; })) {
    return;
  }
  rows_.fail(fmt::format("the row has {} cells, but the {} has {}; a cell that holds {} needs quotes",
                         cells.size(), layout_.header.empty() ? "first" : "header", layout_.width,
                         rows_.separator() == '\t' ? "a tab" : describe_byte(rows_.separator())));
}

/// A row is left out for want of a sequence only if it has none in another place.
void PatternTable::check_for_stray_sequence() const {
  const Content content = content_of(reading_->options);
  for (std::size_t column = 0; column < rows_.cells().size(); ++column) {
    const auto is_among = [&](const auto& columns) { return std::ranges::count(columns, column) > 0; };
    if (is_among(layout_.columns) || is_among(layout_.sequence_columns)) continue;
    // A protein's name is spelled as a protein is.
    const bool could_be_name = content == Content::protein && is_among(layout_.label_columns) &&
                               first_word(cell(column)) == trim(cell(column));
    if (!could_be_name && likeness_to_sequence(cell(column), content) >= Likeness::flawed) {
      rows_.fail(fmt::format("{} is in column {}, but the sequences are in column {}",
                             excerpt(trim(cell(column))), column + 1, layout_.columns.front() + 1));
    }
  }
}

PatternFields::PatternFields(ByteStream stream, PatternReading& reading)
    : RowSource(reading),
      rows_(std::move(stream), fields_and_label(reading.options), reading.notices),
      texts_(reading.options.fields.size()) {}

bool PatternFields::next_row() {
  if (!rows_.next_row()) return false;
  for (std::size_t field = 0; field < texts_.size(); ++field) {
    texts_[field].clear();
    if (!rows_.append_text(field, texts_[field]))
      rows_.fail_for_lack_of(field, message("name another with {}", option("field")));
  }
  patterns_.assign(texts_.begin(), texts_.end());
  label_.clear();
  if (reading_->options.label.empty()) return true;
  const auto label = rows_.label(texts_.size());
  if (!label) rows_.fail_for_lack_of(texts_.size(), message("name another with {}", option("label")));
  label_ = trim(*label);
  return true;
}

}  // namespace psidx::detail
