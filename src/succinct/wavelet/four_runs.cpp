#include "succinct/wavelet/four_runs.hpp"

namespace psidx::detail {
namespace {

/// The items of a batch that wait to be looked up among the escapes, as a batch of their own.
template <class Item>
class Escaped {
 public:
  /// Returns whether it is full.
  bool add(u64 index, Item item, u32 run) {
    indexes_[count_] = index;
    items_[count_] = item;
    runs_[count_] = run;
    return ++count_ == capacity;
  }
  std::span<Item> items() { return {items_.data(), count_}; }
  std::span<u32> runs() { return {runs_.data(), count_}; }

  /// Calls `visit(index, item, run)` for each, and forgets them.
  template <class Visit>
  PSIDX_INLINE void take(Visit visit) {
    for (u64 i = 0; i < count_; ++i) visit(indexes_[i], items_[i], runs_[i]);
    count_ = 0;
  }

 private:
  static constexpr u64 capacity = 64;

  u64 count_ = 0;
  std::array<u64, capacity> indexes_;
  std::array<Item, capacity> items_;
  std::array<u32, capacity> runs_;
};

}  // namespace

template <class Codes>
bool FourRunsIn<Codes>::has_few_escapes() const {
  // The end of each record is an escape. On reads of about 400 bases, whose escapes take this much room,
  // `search_four_runs` is no faster than a call of `narrow` for each step.
  constexpr u64 values_for_each_byte_of_escapes = 100;
  return escapes_.block_bytes() < size() / values_for_each_byte_of_escapes;
}

/// Turns a position of `escapes_` into ours, for a run that is not one of the four.
template <class Codes>
u64 FourRunsIn<Codes>::from_escapes(u64 position, u32 run) const {
  return runs_[run].begin + (position - escapes_.run(run).begin);
}

/// Takes what `escapes_` made of `range`, for the run of code 0 or one that has no code.
template <class Codes>
PSIDX_INLINE inline Range FourRunsIn<Codes>::from_escapes(Range found, Range range, u32 run) const {
  found = {from_escapes(found.begin, run), from_escapes(found.end, run)};
  // `escapes_` counts the four main runs as one, so the values of the other three are taken off.
  for (u32 code = 1; code < 4 && run == run_of_code_[0]; ++code) {
    found.begin -= codes_.at(range.begin).rank(code);
    found.end -= codes_.at(range.end).rank(code);
  }
  return runs_.clamp(found);
}

template <class Codes>
Range FourRunsIn<Codes>::narrow_past_escapes(Range range, u32 run) const {
  Range found = range;
  escapes_.narrow({&found, 1}, {&run, 1});
  return with_kernel([&](auto /*isa*/) PSIDX_INLINE { return from_escapes(found, range, run); });
}

template <class Codes>
void FourRunsIn<Codes>::narrow(std::span<Range> ranges, std::span<const u32> runs) const {
  Escaped<Range> escaped;
  const auto settle_escaped = [&]() __attribute__((noinline)) {
    escapes_.narrow(escaped.items(), escaped.runs());
    with_kernel([&](auto /*isa*/) PSIDX_INLINE {
      escaped.take([&](u64 i, Range found, u32 run)
                       PSIDX_INLINE { ranges[i] = from_escapes(found, runs_.clamp(ranges[i]), run); });
    });
  };
  with_kernel([&, ranges, runs](auto /*isa*/) PSIDX_INLINE {
    in_bursts(
        ranges.size(), [&](u64 i) PSIDX_INLINE { return ends_of(ranges[i]); },
        [&](u64 i, const Ends& ends) PSIDX_INLINE {
          const u32 code = code_of_run_[runs[i]];
          if (needs_escapes(code, ends.flag_word())) [[unlikely]] {
            if (escaped.add(i, ranges[i], runs[i])) settle_escaped();
          } else {
            ranges[i] = positions(ends, code);
          }
        });
  });
  if (!escaped.items().empty()) settle_escaped();
}

template <class Codes>
void FourRunsIn<Codes>::invert(std::span<u64> values, std::span<u32> runs) const {
  Escaped<u64> escaped;
  const auto settle_escaped = [&]() __attribute__((noinline)) {
    escapes_.invert(escaped.items(), escaped.runs());
    with_kernel([&](auto /*isa*/) PSIDX_INLINE {
      escaped.take([&](u64 i, u64 found, u32 run) PSIDX_INLINE {
        const Cursor cursor = codes_.at(runs_.clamp(values[i]));
        const u64 other_main = run == run_of_code_[0] ? cursor.rank(1) + cursor.rank(2) + cursor.rank(3) : 0;
        values[i] = runs_.clamp(from_escapes(found, run) - other_main);
        runs[i] = run;
      });
    });
  };
  with_kernel([&, values, runs](auto /*isa*/) PSIDX_INLINE {
    in_bursts(
        values.size(), [&](u64 i) PSIDX_INLINE { return at(runs_.clamp(values[i])); },
        [&](u64 i, const Cursor& cursor) PSIDX_INLINE {
          if (!invert_in_line(cursor, values[i], runs[i]) && escaped.add(i, values[i], 0)) settle_escaped();
        });
  });
  if (!escaped.items().empty()) settle_escaped();
}

template <class Codes>
void FourRunsIn<Codes>::branch_past_escapes(Range range, u32 source, std::vector<Branch>& out) const {
  const auto first = static_cast<std::ptrdiff_t>(out.size());
  escapes_.branch({&range, 1}, out);
  for (Branch& found : std::span(out.begin() + first, out.end())) {
    found.source = source;
    found.range = narrow_past_escapes(range, found.label);
  }
  out.erase(
      std::remove_if(out.begin() + first, out.end(), [](const Branch& found) { return found.range.empty(); }),
      out.end());
}

template <class Codes>
void FourRunsIn<Codes>::branch(std::span<const Range> ranges, std::vector<Branch>& out) const {
  with_kernel([&](auto /*isa*/) PSIDX_INLINE {
    // Branches gather here without a test, since which are empty cannot be predicted.
    std::array<Branch, 64> pending;
    u64 count = 0;
    const auto flush = [&] {
      out.insert(out.end(), pending.data(), pending.data() + std::exchange(count, 0));
    };
    in_bursts(
        ranges.size(), [&](u64 i) PSIDX_INLINE { return ends_of(ranges[i]); },
        [&](u64 i, const Ends& ends) PSIDX_INLINE {
          const auto source = static_cast<u32>(i);
          u64 accounted = 0;
          const auto add = [&](u32 code) PSIDX_INLINE {
            const Range found = positions(ends, code);
            pending[count] = {source, run_of_code_[code], found};
            count += found.empty() ? 0 : 1;
            accounted += found.size();
          };
          if (count + 4 > pending.size()) flush();
          add(1);
          add(2);
          add(3);
          const u64 without_code_0 = count;
          add(0);
          if (needs_escapes(0, ends.flag_word()) || accounted != ranges[i].size()) [[unlikely]] {
            count = without_code_0;
            flush();
            branch_past_escapes(runs_.clamp(ranges[i]), source, out);
          }
        });
    flush();
  });
}

template <class Codes>
void FourRunsIn<Codes>::apply(std::span<u64> positions, std::span<u32> runs) const {
  const auto code_at = [&](u64 i) PSIDX_INLINE { return u32{code_of_run_[runs[i]]}; };
  const auto rank_at = [&](u64 i) PSIDX_INLINE { return positions[i] - runs_[runs[i]].begin; };
  with_kernel([&]<class Isa>(Isa) PSIDX_INLINE {
    pipeline<8>(
        positions.size(),
        [&](u64 i) PSIDX_INLINE {
          runs[i] = runs_.run_at(positions[i]);
          codes_.prefetch_hint(code_at(i) % 4, rank_at(i));
        },
        [&](u64 i) PSIDX_INLINE { return codes_.guess(code_at(i) % 4, rank_at(i)); },
        [&](u64 i, typename Codes::Guess guess) PSIDX_INLINE {
          if (code_at(i) == Codes::escape) [[unlikely]] {
            positions[i] = escapes_.run(runs[i]).begin + rank_at(i);
            escapes_.apply(positions.subspan(i, 1), runs.subspan(i, 1));
            return;
          }
          Range values = codes_.template select<Isa>(code_at(i), rank_at(i), guess);
          while (values.begin + 1 < values.end) {
            const u64 middle = values.begin + values.size() / 2;
            (narrow_past_escapes({middle, middle}, runs[i]).begin <= positions[i] ? values.begin
                                                                                  : values.end) = middle;
          }
          positions[i] = runs_.clamp(values.begin);
        });
  });
}

template <class Codes>
void FourRunsIn<Codes>::read_labels(u64 first, std::span<Label> out) const {
  if (!codes_.read(first, out, run_of_code_)) return;
  std::vector<Label> escaped(out.size());
  escapes_.read_labels(first, escaped);
  const Label fused = run_of_code_[0];
  for (u64 i = 0; i < out.size(); ++i) out[i] = escaped[i] == fused ? out[i] : escaped[i];
}

template <class Codes>
void FourRunsIn<Codes>::index_codes() {
  code_of_run_.fill(Codes::escape);
  for (u8 code = 0; code < 4; ++code) {
    run_of_code_[code] = main_runs_[code];
    start_of_code_[code] = runs_[main_runs_[code]].begin;
    code_of_run_[main_runs_[code]] = code;
  }
}

template <class Codes>
void FourRunsIn<Codes>::fields(Archive& archive) {
  archive.field("starts", runs_);
  archive.field("main_runs", main_runs_);
  archive.field("codes", codes_);
  archive.field("escapes", escapes_);
  archive.require(main_runs_.size() == 4 && std::ranges::max(main_runs_) < runs_.count(),
                  "lacks its four runs");
  archive.require(codes_.size() == runs_.size() && escapes_.size() == runs_.size() &&
                      escapes_.run_count() == runs_.count(),
                  "has parts of different sizes");
  index_codes();
}

template class FourRunsIn<QuadVector>;
template class FourRunsIn<DenseQuadVector>;

}  // namespace psidx::detail
