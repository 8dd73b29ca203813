#include "input/pattern_rows.hpp"

#include <algorithm>

#include "input/characters.hpp"

namespace psidx::detail {
namespace {

std::vector<std::string> fields_and_label(const PatternFileOptions& options) {
  std::vector<std::string> paths = options.fields;
  if (!options.label.empty()) paths.push_back(options.label);
  return paths;
}

}  // namespace

bool PatternTable::next_row() {
  for (;;) {
    try {
      if (!rows_.next_row()) return false;
      if (holds_data()) break;
    } catch (const BadRow&) {
      if (rows_.line_number() >= layout_.first_line) throw;  // A title may have any quotes.
    }
  }
  const auto cells = rows_.cells();
  const auto cell = [&](std::size_t column) { return column < cells.size() ? cells[column] : ""; };
  row_label_ = layout_.label ? cell(*layout_.label) : "";
  row_patterns_.resize(layout_.columns.size());
  std::ranges::transform(layout_.columns, row_patterns_.begin(), cell);
  const std::size_t width = layout_.header.size();
  if (width > 0 && cells.size() > width && !trim(cells.back()).empty()) {
    notices_->warn(
        place(), "the row has more cells than the header; put quotes around a cell that holds the separator");
  }
  return true;
}

/// Tables that were joined with `cat` repeat their header.
bool PatternTable::holds_data() const {
  const auto cells = rows_.cells();
  const bool is_comment = cells.size() <= std::ranges::max(layout_.columns) && cells.front().starts_with('#');
  const bool is_header = cells.size() > 1 && std::ranges::equal(cells, layout_.header);
  return rows_.line_number() >= layout_.first_line && !is_comment && !is_header;
}

PatternFields::PatternFields(ByteStream stream, const PatternFileOptions& options, Notices& notices)
    : RowSource(options, notices),
      rows_(std::move(stream), fields_and_label(options), notices),
      texts_(options.fields.size()) {}

bool PatternFields::next_row() {
  if (!rows_.next_row()) return false;
  for (std::size_t field = 0; field < texts_.size(); ++field) {
    texts_[field].clear();
    if (!rows_.append_text(field, texts_[field])) rows_.fail_for_lack_of(field, "name another with --field");
  }
  row_patterns_.assign(texts_.begin(), texts_.end());
  if (options_->label.empty()) return true;
  auto label = rows_.label(texts_.size());
  if (!label) rows_.fail_for_lack_of(texts_.size(), "name another with --label");
  label_ = std::move(*label);
  row_label_ = label_;
  return true;
}

}  // namespace psidx::detail
