#include "search/hits/hit_set.hpp"

#include <boost/sort/spreadsort/integer_sort.hpp>

#include "base/parallel.hpp"

namespace psidx::detail {

HitSet::HitSet(const Csa& csa, const MatchSource& source, unsigned threads) {
  make_room(csa.size(), source);
  locate(csa, source, threads);
  sort();
}

u64 HitSet::size() const {
  u64 total = 0;
  for (const auto& [shape, hits] : shapes_) total += hits.expected;
  return total;
}

void HitSet::make_room(u64 positions, const MatchSource& source) {
  source([&](std::span<const Match> matches) {
    for (const Match& match : matches) shapes_[match.shape()].expected += match.rows.size();
  });
  const u64 bitmap_words = ceil_div(positions, 64);
  for (auto& [shape, hits] : shapes_) {
    hits.is_bitmap = hits.expected > bitmap_words;
    if (hits.is_bitmap) hits.words.grow(bitmap_words);
  }
}

void HitSet::locate(const Csa& csa, const MatchSource& source, unsigned threads) {
  struct Task {
    Shape shape;
    u64 row_count = 0;
    std::vector<RowRange> rows;
  };
  constexpr u64 rows_per_task = u64{1} << 14;
  constexpr u64 most_pending = 64;
  std::map<Shape, Task> filling;
  std::vector<Task> waiting;
  const auto run_waiting = [&] {
    for_each_task(waiting.size(), threads, [&](u64 i) {
      std::vector<u64> positions(waiting[i].row_count);
      csa.locate(waiting[i].rows, positions);
      add(waiting[i].shape, positions);
    });
    waiting.clear();
  };
  source([&](std::span<const Match> matches) {
    for (const Match& match : matches) {
      if (match.is_located) {
        for (u64 position = match.rows.begin; position < match.rows.end; ++position)
          add(match.shape(), {&position, 1});
        continue;
      }
      Task& task = filling[match.shape()];
      for (RowRange rows = match.rows; !rows.empty();) {
        const u64 taken = std::min(rows.size(), rows_per_task - task.row_count);
        task.shape = match.shape();
        task.rows.push_back({rows.begin, rows.begin + taken});
        task.row_count += taken;
        rows.begin += taken;
        if (task.row_count == rows_per_task) waiting.push_back(std::exchange(task, {}));
        if (waiting.size() == most_pending) run_waiting();
      }
    }
  });
  for (auto& [shape, task] : filling) {
    if (task.row_count > 0) waiting.push_back(std::move(task));
  }
  run_waiting();
}

void HitSet::add(Shape shape, std::span<const u64> positions) {
  const std::scoped_lock lock(mutex_);
  Positions& hits = shapes_[shape];
  if (!hits.is_bitmap) return hits.words.append(positions);
  for (const u64 position : positions) hits.words[position / 64] |= u64{1} << position % 64;
}

void HitSet::sort() {
  for (auto& entry : shapes_) {
    auto& [shape, hits] = entry;
    if (!hits.is_bitmap) boost::sort::spreadsort::integer_sort(hits.words.begin(), hits.words.end());
    if (const u64 first = hits.pop(); first != none)
      heads_.emplace_back(HitKey::make(first, shape.reverse, 0), &entry);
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

void HitSet::take(u64 count, std::vector<u64>& keys, std::vector<Shape>& shapes) {
  for (; count > 0 && !heads_.empty(); --count) {
    const auto least = std::ranges::min_element(heads_, {}, [](const auto& head) { return head.first; });
    auto& [shape, hits] = *least->second;
    keys.push_back(least->first + shapes.size());
    shapes.push_back(shape);
    if (const u64 position = hits.pop(); position != none) {
      least->first = HitKey::make(position, shape.reverse, 0);
    } else {
      heads_.erase(least);
    }
  }
}

}  // namespace psidx::detail
