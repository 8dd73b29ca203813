#include "queries/windows/reverse_strand.hpp"

#include <algorithm>
#include <atomic>
#include <string>
#include <vector>

#include "index/records/letters.hpp"

namespace psidx::detail {

/// The windows are shared out among lanes, which search side by side. In each round a lane either probes for
/// a piece that ends where its window does, or extends the match of the window before.
class ReverseStrand::Search {
 public:
  Search(const ReverseStrand& strand, std::string_view text, std::span<const RowRange> rows,
         std::span<RowRange> found)
      : strand_(strand), length_(strand.length_), turned_(text), rows_(rows), found_(found) {
    reverse_complement(turned_);
  }

  void run() {
    std::ranges::fill(found_, RowRange{});
    const u64 lane_size = std::max<u64>(250, length_);
    for (u64 first = 0; first < rows_.size(); first += lane_size)
      probe_next({.window = first, .end = std::min(first + lane_size, rows_.size())});
    while (!probing_.empty() || !extending_.empty()) {
      probe();
      extend();
    }
  }

 private:
  static constexpr u64 nowhere = ~u64{0};

  struct Lane {
    u64 window = 0;
    u64 end = 0;
    /// Of the piece to probe for.
    u64 start = 0;
    /// The start of the last piece that was present.
    u64 present = nowhere;
  };

  [[nodiscard]] bool is_remembered(u64 window) const {
    return !strand_.known_absent_.empty() && rows_[window].size() > 1;
  }
  [[nodiscard]] std::atomic_ref<u64> word_of(Row row) const {
    return std::atomic_ref(strand_.known_absent_[row / 64]);
  }
  [[nodiscard]] bool needs_search(u64 window) const {
    const Row row = rows_[window].begin;
    if (!is_remembered(window)) return !rows_[window].empty();
    return (word_of(row).load(std::memory_order_relaxed) >> row % 64 & 1) == 0;
  }

  /// Goes on from the lane's first window that is not settled.
  void probe_next(Lane lane) {
    while (lane.window < lane.end && !needs_search(lane.window)) ++lane.window;
    if (lane.window >= lane.end) return;
    const u64 latest = lane.window + length_ - strand_.shortest_piece_;
    const u64 present = std::exchange(lane.present, nowhere);
    lane.start = lane.window <= present && present < latest ? present : latest;
    probing_.push_back(lane);
  }

  void extend_next(Lane lane) {
    if (++lane.window == lane.end) return;
    if (rows_[lane.window].empty() || added_symbol(lane) == terminator) return probe_next(lane);
    extending_.push_back(lane);
  }

  /// What the reverse complement of the lane's window starts with.
  [[nodiscard]] Symbol added_symbol(const Lane& lane) const {
    return strand_.csa_->alphabet().symbol(turned_[turned_.size() - lane.window - length_]);
  }

  void probe() {
    std::swap(lanes_, probing_);
    probing_.clear();
    pieces_.clear();
    for (const Lane& lane : lanes_) {
      const u64 end = lane.window + length_;
      pieces_.emplace_back(turned_.data() + (turned_.size() - end), end - lane.start);
    }
    ranges_.resize(lanes_.size());
    strand_.csa_->find(pieces_, ranges_);
    for (u64 i = 0; i < lanes_.size(); ++i) {
      Lane lane = lanes_[i];
      if (ranges_[i].empty()) {
        if (2 * pieces_[i].size() > length_) remember_absent(lane);
        lane.window = lane.start + 1;
        probe_next(lane);
      } else if (lane.start == lane.window) {
        found_[lane.window] = ranges_[i];
        lane.present = nowhere;
        extend_next(lane);
      } else {
        // The piece grows by half, but by no more than half of what it lacks.
        lane.present = lane.start;
        lane.start -= ceil_div(std::min(lane.start - lane.window, pieces_[i].size()), 2);
        probing_.push_back(lane);
      }
    }
  }

  void remember_absent(const Lane& lane) const {
    if (strand_.known_absent_.empty()) return;
    for (u64 window = lane.window; window <= lane.start && window < lane.end; ++window) {
      const Row row = rows_[window].begin;
      if (is_remembered(window)) word_of(row).fetch_or(u64{1} << row % 64, std::memory_order_relaxed);
    }
  }

  void extend() {
    std::swap(lanes_, extending_);
    extending_.clear();
    ranges_.clear();
    symbols_.clear();
    for (const Lane& lane : lanes_) {
      ranges_.push_back(found_[lane.window - 1]);
      symbols_.push_back(added_symbol(lane));
    }
    strand_.csa_->extend_left(ranges_, symbols_);
    for (const RowRange range : ranges_) strand_.groups_->prefetch(range.begin);
    for (u64 i = 0; i < lanes_.size(); ++i) {
      // The match is now one symbol too long, so its absence settles nothing, and its rows may be too few.
      if (ranges_[i].empty()) {
        probe_next(lanes_[i]);
      } else {
        found_[lanes_[i].window] = strand_.groups_->group_of(ranges_[i].begin);
        extend_next(lanes_[i]);
      }
    }
  }

  const ReverseStrand& strand_;
  u64 length_;
  /// The reverse complement of the text.
  std::string turned_;
  std::span<const RowRange> rows_;
  std::span<RowRange> found_;
  std::vector<Lane> probing_;
  std::vector<Lane> extending_;

  // The round that is under way.
  std::vector<Lane> lanes_;
  std::vector<std::string_view> pieces_;
  std::vector<RowRange> ranges_;
  std::vector<Symbol> symbols_;
};

ReverseStrand::ReverseStrand(const Csa& csa, const WindowGroups& groups, u64 length)
    : csa_(&csa),
      groups_(&groups),
      length_(length),
      shortest_piece_(std::min<u64>(length, bits_for(csa.size()) / 2 + 3)),
      known_absent_(length > 2 * shortest_piece_ ? csa.size() / 64 + 1 : 0) {}

void ReverseStrand::find(std::string_view text, std::span<const RowRange> rows,
                         std::span<RowRange> found) const {
  Search(*this, text, rows, found).run();
}

}  // namespace psidx::detail
