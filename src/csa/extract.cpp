// From positions to rows and bytes: short walks left, each from an inverse sample or from a string's end.

#include <optional>

#include "csa/csa.hpp"

namespace psidx::detail {
namespace {

/// Walks left, a few hundred side by side. `visit(task, position, stretch, row, symbol)` sees each step.
template <class Visit>
class LeftWalks {
 public:
  LeftWalks(const Csa& csa, Visit visit) : csa_(&csa), visit_(visit) {}

  /// Walks over `stretch`, from the nearest known row at or past its end, in the string numbered `string`.
  /// Returns that row if it is the stretch's first already, and nothing is left to walk.
  std::optional<Row> add(u64 task, Range stretch, u64 string) {
    const Samples& samples = csa_->samples();
    const u64 sampled = ceil_div(stretch.end, samples.inverse_spacing()) * samples.inverse_spacing();
    const u64 string_end = std::max(csa_->string(string).end, stretch.end);
    const u64 start = std::min(sampled, string_end);
    const Row row = std::min(start == string_end ? string : samples.row_at(start), csa_->size() - 1);
    if (start == stretch.begin) return row;

    while (count_ == capacity) step();
    walks_[count_] = {task, start, stretch};
    rows_[count_++] = row;
    return std::nullopt;
  }

  void finish() {
    while (count_ > 0) step();
  }

 private:
  static constexpr u64 capacity = 256;

  struct Walk {
    u64 task;
    u64 position;
    Range stretch;
  };

  void step() {
    csa_->step_left(std::span(rows_).first(count_), std::span(passed_).first(count_));
    for (u64 i = count_; i-- > 0;) {
      Walk& walk = walks_[i];
      visit_(walk.task, --walk.position, walk.stretch, rows_[i], passed_[i]);
      if (walk.position != walk.stretch.begin) continue;
      walk = walks_[--count_];
      rows_[i] = rows_[count_];
    }
  }

  const Csa* csa_;
  Visit visit_;
  u64 count_ = 0;
  std::array<Walk, capacity> walks_;
  std::array<Row, capacity> rows_;
  std::array<Symbol, capacity> passed_;
};

}  // namespace

void Csa::rows_at(std::span<u64> positions) const {
  if (size() == 0) return;
  LeftWalks walks(*this, [&](u64 task, u64 /*position*/, Range /*stretch*/, Row row, Symbol /*symbol*/) {
    positions[task] = row;
  });
  for (u64 i = 0; i < positions.size(); ++i) {
    const u64 position = std::min(positions[i], size() - 1);
    if (const auto row = walks.add(i, {position, position}, string_at(position))) positions[i] = *row;
  }
  walks.finish();
}

void Csa::extract(std::span<const Range> stretches, std::span<char> out) const {
  if (size() == 0) return;
  // A task is where its stretch starts in `out`. On the way to the stretch's end, bytes go to its last place.
  LeftWalks walks(*this, [&](u64 task, u64 position, Range stretch, Row /*row*/, Symbol symbol) {
    out[task + std::min(position, stretch.end - 1) - stretch.begin] = alphabet_.byte(symbol);
  });
  const u64 spacing = samples_.inverse_spacing();
  u64 written = 0;
  for (Range stretch : stretches) {
    assert(stretch.size() <= out.size() - written);
    const u64 string = string_at(stretch.begin);
    while (!stretch.empty()) {
      const Range piece{stretch.begin,
                        stretch.begin + std::min(stretch.size(), spacing - stretch.begin % spacing)};
      walks.add(written, piece, string);
      written += piece.size();
      stretch.begin = piece.end;
    }
  }
  walks.finish();
}

}  // namespace psidx::detail
