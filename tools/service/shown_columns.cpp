#include "service/shown_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

namespace psidx::service {
namespace {

using RecordNumbers = std::span<const std::uint64_t>;

std::vector<std::string> source_names_of(const Sources& sources, RecordNumbers records) {
  std::vector<std::string> names;
  names.reserve(records.size());
  std::uint64_t last = UINT64_MAX;
  for (const std::uint64_t record : records) {
    const std::uint64_t source = sources.source_of(record);
    names.push_back(source == std::exchange(last, source) ? names.back() : sources.name(source));
  }
  return names;
}

/// Headers are compressed together, so records that lie near each other are read in one call.
std::vector<std::string> headers_of(const Index& index, RecordNumbers records) {
  constexpr std::uint64_t widest_gap = 64;
  std::vector<std::size_t> order(records.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t row) { return records[row]; });
  std::vector<std::string> headers(records.size());
  for (std::size_t next = 0; next < order.size();) {
    std::size_t last = next;
    while (last + 1 < order.size() && records[order[last + 1]] - records[order[last]] <= widest_gap) ++last;
    const std::uint64_t first = records[order[next]];
    const std::vector<Record> read = index.records(first, records[order[last]] - first + 1);
    for (; next <= last; ++next) headers[order[next]] = read.at(records[order[next]] - first).header;
  }
  return headers;
}

ArgumentError nothing_to_show(const std::string& name, std::vector<std::string> known, bool has_headers) {
  for (const std::string other : {"source", "header"}) {
    if (std::ranges::count(known, other) == 0 && (has_headers || other == "source")) known.push_back(other);
  }
  std::string list;
  for (const std::string& one : known) list += (list.empty() ? "'" : ", '") + one + "'";
  return ArgumentError(option("show") + fmt::format(": the index has no '{}', only {}; ", name, list) +
                       "a data set's field is stored by building with " + NamedOption{"keep", name});
}

}  // namespace

ShownColumns::ShownColumns(const AnyIndex& index, std::span<const std::string> names, Columns& columns)
    : record_column_(std::ranges::find(columns, Column::Type::record, &Column::type) - columns.begin()),
      first_column_(columns.size()) {
  if (names.empty()) return;
  const std::vector<std::string> kept = std::visit([](const auto& one) { return one.kept_fields(); }, index);
  const Index* const plain = std::get_if<Index>(&index);
  const bool has_headers = plain != nullptr && plain->content() != Content::text;
  const auto is_taken = [&](const std::string& name) {
    return std::ranges::count(columns, name, &Column::name) > 0;
  };
  for (std::size_t i = 0; i < names.size(); ++i) {
    std::string name = names[i];
    if (std::ranges::count(names.first(i), name) > 0) continue;
    if (std::ranges::count(kept, name) > 0) {
      readers_.emplace_back([index, name](RecordNumbers records) {
        return std::visit([&](const auto& one) { return one.kept_values(name, records); }, index);
      });
      // A field such as "label" must not hide the query's own column.
      while (is_taken(name)) name.insert(0, "kept_");
    } else if (name != "source" && (name != "header" || !has_headers)) {
      throw nothing_to_show(name, kept, has_headers);
    } else if (is_taken(name)) {
      continue;
    } else if (name == "source") {
      has_source_ = true;
      readers_.emplace_back(std::bind_front(source_names_of, sources_of(index)));
    } else {
      readers_.emplace_back(std::bind_front(headers_of, *plain));
    }
    columns.push_back({.name = name, .type = Column::Type::context, .is_shown = true});
  }
}

Rows ShownColumns::added_to(Rows rows) const {
  if (empty()) return rows;
  const std::vector<std::uint64_t> records = rows[record_column_].numbers;
  for (std::size_t i = 0; i < readers_.size(); ++i) {
    Cells& cells = rows[first_column_ + i] = {};
    for (const std::string& value : readers_[i](records)) cells.push(value);
  }
  return rows;
}

}  // namespace psidx::service
