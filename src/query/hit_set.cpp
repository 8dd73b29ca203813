#include "query/hit_set.hpp"

#include <boost/sort/spreadsort/integer_sort.hpp>

#include "base/parallel.hpp"

namespace psidx::detail {

HitSet::HitSet(const Csa& csa, const MatchSource& source, unsigned threads) {
  make_room(csa.size(), source);
  locate(csa, source, threads);
  sort();
}

void HitSet::make_room(u64 positions, const MatchSource& source) {
  std::array<u64, HitKey::kind_count> expected{};
  source([&](std::span<const Match> matches) {
    for (const Match& match : matches) expected[HitKey::kind_of(match)] += match.rows.size();
  });
  const u64 bitmap_words = ceil_div(positions, 64);
  for (u64 kind = 0; kind < kinds_.size(); ++kind) {
    kinds_[kind].is_bitmap = expected[kind] > bitmap_words;
    if (kinds_[kind].is_bitmap) kinds_[kind].words.grow(bitmap_words);
  }
}

void HitSet::locate(const Csa& csa, const MatchSource& source, unsigned threads) {
  struct Task {
    u64 kind = 0;
    u64 row_count = 0;
    std::vector<RowRange> rows;
  };
  constexpr u64 rows_per_task = u64{1} << 14;
  constexpr u64 most_waiting = 64;
  std::array<Task, HitKey::kind_count> filling;
  std::vector<Task> waiting;
  const auto run_waiting = [&] {
    for_each_task(waiting.size(), threads, [&](u64 i) {
      std::vector<u64> positions(waiting[i].row_count);
      csa.locate(waiting[i].rows, positions);
      add(waiting[i].kind, positions);
    });
    waiting.clear();
  };
  source([&](std::span<const Match> matches) {
    for (const Match& match : matches) {
      Task& task = filling[HitKey::kind_of(match)];
      for (RowRange rows = match.rows; !rows.empty();) {
        const u64 taken = std::min(rows.size(), rows_per_task - task.row_count);
        task.kind = HitKey::kind_of(match);
        task.rows.push_back({rows.begin, rows.begin + taken});
        task.row_count += taken;
        rows.begin += taken;
        if (task.row_count == rows_per_task) waiting.push_back(std::exchange(task, {}));
        if (waiting.size() == most_waiting) run_waiting();
      }
    }
  });
  for (Task& task : filling) {
    if (task.row_count > 0) waiting.push_back(std::move(task));
  }
  run_waiting();
}

void HitSet::add(u64 kind, std::span<const u64> positions) {
  const std::scoped_lock lock(mutex_);
  Buffer<u64>& words = kinds_[kind].words;
  if (!kinds_[kind].is_bitmap) return words.append(positions);
  for (const u64 position : positions) words[position / 64] |= u64{1} << position % 64;
}

void HitSet::sort() {
  for (u64 kind = 0; kind < kinds_.size(); ++kind) {
    Positions& positions = kinds_[kind];
    if (positions.words.empty()) continue;
    if (!positions.is_bitmap) {
      boost::sort::spreadsort::integer_sort(positions.words.begin(), positions.words.end());
    }
    if (const u64 first = positions.pop(); first != none) heads_.push_back(HitKey::make(first, kind));
  }
}

u64 HitSet::Positions::pop() {
  if (!is_bitmap) return next_word < words.size() ? words[next_word++] : none;
  while (next_word < words.size() && words[next_word] == 0) ++next_word;
  if (next_word == words.size()) return none;
  u64& word = words[next_word];
  const auto bit = static_cast<u64>(std::countr_zero(word));
  word &= word - 1;
  return next_word * 64 + bit;
}

void HitSet::take(u64 count, std::vector<u64>& keys) {
  for (; count > 0 && !heads_.empty(); --count) {
    const auto least = std::ranges::min_element(heads_);
    keys.push_back(*least);
    const u64 kind = HitKey::kind(*least);
    if (const u64 position = kinds_[kind].pop(); position != none) {
      *least = HitKey::make(position, kind);
    } else {
      heads_.erase(least);
    }
  }
}

}  // namespace psidx::detail
