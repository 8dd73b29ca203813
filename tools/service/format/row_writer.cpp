#include "service/format/row_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <iterator>
#include <string>

#include "service/format/json.hpp"

namespace psidx::service {
namespace {

/// As they stand between the quotes of a JSON key. A kept field may have any name.
std::vector<std::string> names_of_columns(const Columns& columns) {
  std::vector<std::string> names;
  for (const Column& column : columns) {
    Buffer quoted;
    append_json_string(quoted, column.name);
    names.emplace_back(quoted.view().substr(1, quoted.size() - 2));
  }
  return names;
}

std::string share_as_text(double share) { return fmt::format("{:.3f}", share); }

}  // namespace

void append_header(Buffer& out, const Columns& columns) {
  for (const Column& column : columns) {
    for (std::uint64_t place = 0; place < (column.is_matrix() ? column.width : 1); ++place) {
      append_escaped(out, column.is_matrix() ? column.heading_of(place) : column.name);
      out.append('\t');
    }
  }
  out.drop_last();
  out.append('\n');
}

RowWriter::RowWriter(const Columns& columns, bool json)
    : table_(json, names_of_columns(columns)), json_(json) {
  // In near copies, hits go through all the records in turn, which defeats a cache that holds only some.
  const auto cached_of = [](std::uint64_t distinct) -> std::uint64_t {
    return distinct <= 32768 ? distinct : 4096;
  };
  for (const Column& column : columns) {
    Field& field = fields_.emplace_back(Field{column.text_of ? Column::Type::lookup : column.type});
    field.text_of = column.text_of;
    field.mask = column.text_of ? std::bit_ceil(cached_of(column.distinct)) - 1 : 0;
    field.cache.resize(field.mask + 1);
    if (json) {
      append_json_string(field.key, column.name);
      field.key.append(':');
    }
    field.width = column.width;
    for (std::uint64_t place = 0; json && place < column.width; ++place) {
      list_.clear();
      append_json_string(list_, column.heading_of(place));
      list_.append(':');
      field.keys.push(list_.view());
    }
    row_room_ += field.key.size() + Buffer::most_digits + 1;
  }
}

std::string_view RowWriter::matrix_row(const Field& field, const Cells& cells, std::size_t row) {
  const bool has_shares = field.type == Column::Type::shares;
  const std::string zero = has_shares ? share_as_text(0) : "0";
  cells.read_list(row, entries_);
  auto entry = entries_.begin();
  list_.clear();
  if (json_) list_.append('{');
  for (std::uint64_t place = 0; place < field.width; ++place) {
    if (place > 0) list_.append(json_ ? ',' : '\t');
    if (json_) list_.append(field.keys.text(place));
    if (entry == entries_.end() || entry->place != place) {
      list_.append(zero);
    } else if (const std::uint64_t value = (entry++)->value; has_shares) {
      list_.append(share_as_text(std::bit_cast<double>(value)));
    } else {
      list_.append_number(value);
    }
  }
  if (json_) list_.append('}');
  return list_.view();
}

std::string_view RowWriter::spans_as_json(const Cells& cells, std::size_t row) {
  cells.read_list(row, spans_);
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
    case share: cell.verbatim(share_as_text(cells.share(row))); break;
    case counts:
    case shares:
      if (json_ || field.width > 0) cell.verbatim(matrix_row(field, cells, row));
      break;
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
