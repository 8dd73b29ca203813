#include "service/format/row_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <iterator>
#include <string>

#include "service/format/json.hpp"

namespace psidx::service {
namespace {

std::vector<std::string> names_of_columns(const Columns& columns) {
  std::vector<std::string> names(columns.size());
  std::ranges::transform(columns, names.begin(), &Column::name);
  return names;
}

}  // namespace

RowWriter::RowWriter(const Columns& columns, bool json)
    : table_(json, names_of_columns(columns)), json_(json) {
  constexpr std::uint64_t most_cached = 4096;
  for (const Column& column : columns) {
    Field& field = fields_.emplace_back(Field{column.text_of ? Column::Type::lookup : column.type});
    field.text_of = column.text_of;
    field.mask = column.text_of ? std::bit_ceil(std::min(column.distinct, most_cached)) - 1 : 0;
    field.cache.resize(field.mask + 1);
    if (json) {
      append_json_string(field.key, column.name);
      field.key.append(':');
    }
    row_room_ += field.key.size() + Buffer::most_digits + 1;
  }
}

std::string_view RowWriter::spans_as_json(const Cells& cells, std::size_t row) {
  cells.read_spans(row, spans_);
  list_.clear();
  JsonStream stream{&list_};
  JsonWriter json(stream);
  json.StartArray();
  for (const auto& [start, end] : spans_) {
    json.StartArray();
    json.Uint64(start);
    json.Uint64(end);
    json.EndArray();
  }
  json.EndArray();
  return list_.view();
}

void RowWriter::write_cell(Buffer& out, Field& field, const Rows& rows, std::size_t row,
                           std::span<const std::string_view> labels) {
  using enum Column::Type;
  const std::size_t column = &field - fields_.data();
  const Cells& cells = rows[column];
  const std::uint64_t value = cells.numbers[row];
  const bool label_repeats =
      field.type == pattern && row + 1 < rows.size() && cells.numbers[row + 1] == value;
  if (field.type == lookup || label_repeats) {
    CachedCell& cached = field.cache[value & field.mask];
    const std::size_t longest = field.longest;
    cached.number = value;
    cached.cell.clear();
    table_.cell(cached.cell, column)
        .text(label_repeats ? labels[value] : std::string_view(field.text_of(value)));
    field.longest = std::max(longest, cached.cell.size());
    row_room_ += field.longest - longest;
    return out.append(cached.cell.view());
  }
  Row cell = table_.cell(out, column);
  switch (field.type) {
    case pattern: cell.text(labels[value]); break;
    case context: cell.context(cells.text(row)); break;
    case boolean: cell.verbatim(value != 0 ? "true" : "false"); break;
    case spans: cell.verbatim(spans_as_json(cells, row)); break;
    case share: cell.verbatim(fmt::format("{:.3f}", cells.share(row))); break;
    default: cell.text(cells.text(row));
  }
}

void RowWriter::write(Buffer& out, const Rows& rows, std::size_t first, std::size_t last,
                      std::span<const std::string_view> labels) {
  for (std::size_t column = 0; column < fields_.size(); ++column) {
    Field& field = fields_[column];
    field.numbers = rows[column].numbers.data();
    // Each batch has labels of its own.
    if (field.type == Column::Type::pattern) field.cache.front().cell.clear();
  }
  // Copies in locals stay in registers, which members would not while bytes are written.
  const bool json = json_;
  const char separator = json ? ',' : '\t';
  const std::span<Field> fields = fields_;
  for (std::size_t row = first; row < last; ++row) {
    char* end = out.room(row_room_);
    if (json) *end++ = '{';
    for (Field& field : fields) {
      const std::uint64_t value = field.numbers[row];
      if (field.type == Column::Type::number) {
        end = Buffer::put_number(json ? field.key.copy_to(end) : end, value);
        *end++ = separator;
      } else if (const auto& [number, cell] = field.cache[value & field.mask];
                 number == value && cell.size() > 0) {
        end = cell.copy_to(end);
      } else {
        out.keep(end);
        write_cell(out, field, rows, row, labels);
        end = out.room(row_room_);
      }
    }
    // The last separator gives way to the row's end.
    if (json) *std::prev(end++) = '}';
    end[-1] = '\n';
    out.keep(end);
  }
}

}  // namespace psidx::service
