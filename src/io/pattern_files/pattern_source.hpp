/// The forms that a file of patterns takes, behind one interface. `PatternReader` chooses among them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/stream/bad_row.hpp"
#include "io/stream/notices.hpp"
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
  void append(std::string_view label, std::string_view pattern);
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

/// What the files of one reader share.
class PatternReading {
 public:
  PatternReading(PatternFileOptions file_options, NoticeHandler on_notice)
      : options(std::move(file_options)), notices(std::move(on_notice)) {}

  /// Counts the row as left out under `skip_bad`, and else throws an InputError.
  void skip(const BadRow& fault);
  /// Notes how many rows of the file were left out.
  void end_file(std::string_view name);

  PatternFileOptions options;
  Notices notices;

 private:
  std::uint64_t skipped_ = 0;
  Message first_fault_;
};

}  // namespace psidx::detail
