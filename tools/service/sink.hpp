#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "psidx/message.hpp"
#include "service/rows.hpp"

namespace psidx::service {

using Strings = std::span<const std::string_view>;

struct Batch {
  Strings patterns = {};
  /// An adapter gives one for each pattern, or none. Once checked, there is one for each pattern or pair.
  Strings labels = {};
  /// One for each pattern, or none.
  Strings qualities = {};
  /// N is then a no-call.
  bool are_reads = false;
  /// If the check left some out, the place that each pattern or pair had in the batch as it was given.
  std::span<const std::uint64_t> places = {};
};

/// Where an adapter takes what a query gives. The calls come in order and one at a time, though not all on
/// one thread. What they throw ends the query.
class Sink {
 public:
  virtual ~Sink() = default;

  virtual void begin(const Columns& columns) = 0;
  /// There is a row at least.
  virtual void take_rows(const Rows& rows, const Batch& batch) = 0;
  /// In place of rows: SAM, FASTA, or a region's bytes.
  virtual void take_text(std::string_view text) = 0;
  /// A whole document, after all rows, if the parameter `plot` is set.
  virtual void take_picture(std::string_view svg) = 0;
  /// A remark on the rows that came before it.
  virtual void take_note(const Message& note) = 0;
  virtual void end_batch() {}

  /// For a message that becomes part of a picture.
  virtual std::string spelled(const Message& message) const { return message.text(); }
};

}  // namespace psidx::service
