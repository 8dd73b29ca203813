/// Patterns in the columns of a table, and in the fields of JSON Lines.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/json/json_reader.hpp"
#include "io/pattern_files/pattern_source.hpp"
#include "io/pattern_tables/pattern_columns.hpp"
#include "io/tables/table_reader.hpp"

namespace psidx::detail {

/// Rows of a label, and a pattern for each column or field that was asked for.
class RowSource : public PatternSource {
 public:
  void read(PatternBatch& batch) final;

 protected:
  explicit RowSource(PatternReading& reading) : reading_(&reading) {}

  /// Sets `label_`, which is empty if the row has none, and `patterns_`. False at the file's end. Throws
  /// BadRow.
  virtual bool next_row() = 0;
  [[nodiscard]] virtual std::string place() const = 0;

  PatternReading* reading_;
  std::string label_;
  std::vector<std::string_view> patterns_;

 private:
  void add_row(PatternBatch& batch);
  [[noreturn]] void fail(const Message& cause) const;
};

class PatternTable final : public RowSource {
 public:
  PatternTable(ByteStream stream, TableLayout layout, PatternReading& reading)
      : RowSource(reading), rows_(std::move(stream), layout.separator), layout_(std::move(layout)) {}

 private:
  bool next_row() override;
  [[nodiscard]] std::string place() const override { return rows_.place(); }

  bool next_row_of_data();
  [[nodiscard]] std::string_view cell(std::size_t column) const;
  [[nodiscard]] bool is_comment() const;
  [[nodiscard]] bool is_footer() const;
  void check_width() const;
  void check_for_stray_sequence() const;

  TableReader rows_;
  TableLayout layout_;
};

class PatternFields final : public RowSource {
 public:
  PatternFields(ByteStream stream, PatternReading& reading);

 private:
  bool next_row() override;
  [[nodiscard]] std::string place() const override { return rows_.place(); }

  JsonReader rows_;
  std::vector<std::string> texts_;
};

}  // namespace psidx::detail
