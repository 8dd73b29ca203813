#pragma once

#include <limits>

#include "queries/sam/sam_names.hpp"

namespace psidx::detail {

/// A read as SAM has it: on the forward strand, and on the reverse. An empty string is written as a star.
struct SamRead {
  std::string name;
  std::array<std::string, 2> bases;
  std::array<std::string, 2> qualities;
  /// Where `max_hits` may hide hits: a hit with so many differences, or more, has one as good or better.
  unsigned rivalled_from = std::numeric_limits<unsigned>::max();
};

/// A hit, and how the read lines up with it.
struct AlignedHit {
  Hit hit;
  /// As `align` gives them.
  std::string columns;
  /// The hit's own bases on the forward strand, folded; or none, if its mismatches are all that SAM would
  /// count.
  std::string text;
};

/// Formats the rows of one read after another, from their hits in order.
///
/// A read's rows wait, so that the primary one can come first. If they are very many, all but the best so far
/// go on ahead.
class SamRows {
 public:
  SamRows(Index index, SamNames& names, bool has_circles)
      : index_(std::move(index)), names_(&names), has_circles_(has_circles) {}

  void begin(SamRead read) { read_ = std::move(read); }
  [[nodiscard]] const SamRead& read() const { return read_; }
  void add(AlignedHit hit);
  void finish();

  /// The rows so far, for the caller to take away.
  std::string& text() { return text_; }

 private:
  void write_secondaries();
  void write(const AlignedHit& aligned, unsigned flags, unsigned quality);
  void write_row(unsigned flags, std::string_view place, std::string_view tags);

  Index index_;
  SamNames* names_;
  bool has_circles_;
  SamRead read_;
  std::vector<AlignedHit> waiting_;
  /// Its place in `waiting_`, and whether another hit is as good.
  u64 best_ = 0;
  bool is_tied_ = false;
  std::string text_;
};

}  // namespace psidx::detail
