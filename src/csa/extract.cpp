// From positions to rows and bytes: short walks left, each from a sample or from a string's end.

#include "csa/csa.hpp"

namespace psidx::detail {
namespace {

/// Walks left, a few hundred side by side. `visit(task, offset, row, symbol)` sees each step, with the
/// position's offset in the stretch; on the way to the stretch's end, the offset is that of its last
/// position.
template <class Visit>
class LeftWalks {
 public:
  static constexpr u64 capacity = 256;

  LeftWalks(const Csa& csa, Visit visit) : csa_(&csa), visit_(visit) {}

  /// Walks over `stretch`, from the nearest known row at or past its end, in the string numbered `string`.
  /// If that row is the stretch's first already, it is visited, with no symbol.
  void add(u64 task, Range stretch, u64 string) {
    const u64 sample = ceil_div(stretch.end, csa_->samples().spacing());
    const u64 string_end = std::max(csa_->string(string).end, stretch.end);
    const u64 start = std::min(sample * csa_->samples().spacing(), string_end);
    const Walk walk{task, start - stretch.begin, stretch.size() - 1};
    if (start == string_end) return begin(walk, string);
    waiting_[waiting_count_] = walk;
    samples_[waiting_count_] = sample;
    if (++waiting_count_ == waiting_.size()) begin_waiting();
  }

  void finish() {
    begin_waiting();
    while (count_ > 0) step();
  }

 private:
  struct Walk {
    u64 task;
    u64 offset;
    u64 last_offset;
  };

  void begin_waiting() {
    const auto rows = std::span(samples_).first(std::exchange(waiting_count_, 0));
    csa_->samples().find_rows(rows);
    for (u64 i = 0; i < rows.size(); ++i) begin(waiting_[i], rows[i]);
  }

  void begin(const Walk& walk, Row row) {
    row = std::min(row, csa_->size() - 1);
    if (walk.offset == 0) return visit_(walk.task, 0, row, terminator);
    while (count_ == capacity) step();
    walks_[count_] = walk;
    rows_[count_++] = row;
  }

  void step() {
    u64 count = count_;
    const Visit visit = visit_;
    csa_->step_left(std::span(rows_).first(count), std::span(passed_).first(count));
    for (u64 i = count; i-- > 0;) {
      const u64 offset = --walks_[i].offset;
      visit(walks_[i].task, std::min(offset, walks_[i].last_offset), rows_[i], passed_[i]);
      if (offset != 0) continue;
      walks_[i] = walks_[--count];
      rows_[i] = rows_[count];
    }
    count_ = count;
  }

  const Csa* csa_;
  Visit visit_;
  u64 count_ = 0;
  std::array<Walk, capacity> walks_;
  std::array<Row, capacity> rows_;
  std::array<Symbol, capacity> passed_;

  /// Walks whose samples are still to be looked up, which is a batch of its own.
  u64 waiting_count_ = 0;
  std::array<Walk, 64> waiting_;
  std::array<u64, 64> samples_;
};

}  // namespace

void Csa::rows_at(std::span<u64> positions) const {
  if (size() == 0) return;
  LeftWalks walks(
      *this, [positions](u64 task, u64 /*offset*/, Row row, Symbol /*symbol*/) { positions[task] = row; });
  for (u64 i = 0; i < positions.size(); ++i) {
    const u64 position = std::min(positions[i], size() - 1);
    walks.add(i, {position, position}, string_at(position));
  }
  walks.finish();
}

void Csa::extract(std::span<const Range> stretches, std::span<char> out) const {
  if (size() == 0) return;
  // A task is where its stretch starts in `out`.
  LeftWalks walks(*this, [this, out](u64 task, u64 offset, Row /*row*/, Symbol symbol) {
    out[task + offset] = alphabet_.byte(symbol);
  });
  // Each walk pays for looking up its sample, so there are no more than it takes to keep the lanes busy.
  u64 total = 0;
  for (const Range stretch : stretches) total += stretch.size();
  assert(total <= out.size());
  const u64 longest = samples_.spacing() * (total / (2 * decltype(walks)::capacity * samples_.spacing()) + 1);
  u64 written = 0;
  for (Range stretch : stretches) {
    const u64 string = string_at(stretch.begin);
    while (!stretch.empty()) {
      const u64 size = std::min(stretch.size(), longest - stretch.begin % samples_.spacing());
      walks.add(written, {stretch.begin, stretch.begin + size}, string);
      written += size;
      stretch.begin += size;
    }
  }
  walks.finish();
}

}  // namespace psidx::detail
