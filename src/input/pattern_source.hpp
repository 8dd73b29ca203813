/// The forms that a file of patterns takes, behind one interface. `PatternReader` chooses among them.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "input/byte_stream.hpp"
#include "input/notices.hpp"
#include "psidx/input/pattern_reader.hpp"

namespace psidx::detail {

inline constexpr std::size_t pattern_batch_bytes = std::size_t{1} << 20;

void append_unescaped(std::string_view typed, std::string& bytes);

/// A source either fills the views itself, or appends strings to `bytes` and has `finish` make the views.
class PatternBatch {
 public:
  std::vector<std::string_view> labels;
  /// Empty when the labels are the patterns.
  std::vector<std::string_view> patterns;
  std::vector<std::string_view> qualities;
  std::string bytes;
  bool has_reads = false;

  void clear();
  [[nodiscard]] bool is_full() const { return bytes.size() + ends_.size() >= pattern_batch_bytes; }
  /// The strings are a label, its pattern and perhaps its qualities, and so on in turn.
  void end_string() { ends_.push_back(bytes.size()); }
  void finish(bool has_qualities);

 private:
  std::vector<std::size_t> ends_;
};

class PatternSource {
 public:
  virtual ~PatternSource() = default;
  /// Fills an empty batch, or leaves it so at the file's end.
  virtual void read(PatternBatch& batch) = 0;
};

/// A table or JSON Lines: rows of a label, and a pattern for each column or field that was asked for.
class RowSource : public PatternSource {
 public:
  void read(PatternBatch& batch) final;

 protected:
  RowSource(const PatternFileOptions& options, Notices& notices) : options_(&options), notices_(&notices) {}

  /// Sets `row_label_`, which is empty if the row has none, and `row_patterns_`. False at the file's end.
  virtual bool next_row() = 0;
  [[nodiscard]] virtual std::string place() const = 0;

  const PatternFileOptions* options_;
  Notices* notices_;
  std::string_view row_label_;
  std::vector<std::string_view> row_patterns_;

 private:
  void add(PatternBatch& batch, std::string_view label, std::size_t number);
};

}  // namespace psidx::detail
