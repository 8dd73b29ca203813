/// Patterns in the columns of a table, and in the fields of JSON Lines.
#pragma once

#include "input/json_reader.hpp"
#include "input/pattern_columns.hpp"
#include "input/pattern_source.hpp"
#include "input/table_reader.hpp"

namespace psidx::detail {

class PatternTable final : public RowSource {
 public:
  PatternTable(ByteStream stream, TableLayout layout, const PatternFileOptions& options, Notices& notices)
      : RowSource(options, notices), rows_(std::move(stream), layout.separator), layout_(std::move(layout)) {}

 private:
  bool next_row() override;
  [[nodiscard]] std::string place() const override { return rows_.place(); }
  [[nodiscard]] bool holds_data() const;

  TableReader rows_;
  TableLayout layout_;
};

class PatternFields final : public RowSource {
 public:
  PatternFields(ByteStream stream, const PatternFileOptions& options, Notices& notices);

 private:
  bool next_row() override;
  [[nodiscard]] std::string place() const override { return rows_.place(); }

  JsonReader rows_;
  std::string label_;
  std::vector<std::string> texts_;
};

}  // namespace psidx::detail
