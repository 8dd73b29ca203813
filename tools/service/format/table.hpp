/// Rows of results, as tab-separated text or as JSON Lines.
///
///     const Table table(console.json(), {"label", "count"});
///     table.row(out).text(label).number(count).end();
///     out.flush_if_full();
///
/// A Table is immutable: threads may share it, each with a Buffer of its own.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "service/format/buffer.hpp"
#include "service/format/escape.hpp"

namespace psidx::service {

/// As `append_escaped`, but nothing prints as a dot, and so a lone dot as \x2e.
inline void append_context(Buffer& out, std::string_view bytes) {
  if (!bytes.empty() && bytes != ".") return append_escaped(out, bytes);
  out.append(bytes.empty() ? "." : "\\x2e");
}

/// One row being written: a call for each column in order, then `end`.
class Row {
 public:
  /// Any bytes, escaped.
  Row& text(std::string_view bytes) {
    if (json_) {
      append_json_member(out_, *key_, bytes);
    } else {
      append_escaped(out_, bytes);
    }
    return next();
  }

  /// As `text`, but by `append_context` in a tab-separated row.
  Row& context(std::string_view bytes) {
    if (json_) return text(bytes);
    append_context(out_, bytes);
    return next();
  }

  Row& number(std::uint64_t value) {
    if (json_) append_key();
    out_.append_number(value);
    return next();
  }

  /// Bytes that are right as they stand in either form, such as a formatted real number.
  Row& verbatim(std::string_view value) {
    if (json_) append_key();
    out_.append(value);
    return next();
  }

  void end() {
    out_.drop_last();
    if (json_) out_.append('}');
    out_.append('\n');
  }

 private:
  friend class Table;
  Row(Buffer& out, const std::string* key, bool json) : out_(out), key_(key), json_(json) {}

  void append_key() {
    out_.append('"');
    out_.append(*key_);
    out_.append("\":");
  }

  Row& next() {
    out_.append(json_ ? ',' : '\t');
    ++key_;
    return *this;
  }

  Buffer& out_;
  const std::string* key_;
  bool json_;
};

class Table {
 public:
  /// The columns' names are the JSON keys. A row may stop short of the last ones.
  Table(bool json, std::vector<std::string> columns) : columns_(std::move(columns)), json_(json) {}

  Row row(Buffer& out) const {
    if (json_) out.append('{');
    return {out, columns_.data(), json_};
  }

  /// For writing one cell alone, with the separator that follows it.
  Row cell(Buffer& out, std::size_t column) const { return {out, &columns_[column], json_}; }

 private:
  std::vector<std::string> columns_;
  bool json_;
};

}  // namespace psidx::service
