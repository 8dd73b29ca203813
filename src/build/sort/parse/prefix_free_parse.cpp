#include "build/sort/parse/prefix_free_parse.hpp"

#include <atomic>
#include <string>
#include <unordered_set>

#include "base/parallel.hpp"
#include "build/parts/whole_text.hpp"
#include "store/file_format.hpp"

namespace psidx::detail {
namespace {

u64 hash_of_phrase(std::string_view phrase) { return checksum(std::as_bytes(std::span(phrase))); }

/// Were a short period a trigger, as in a run of N or a microsatellite, every few bytes would be a phrase.
bool has_short_period(std::string_view window) {
  for (u64 period = 1; period <= window.size() / 2; ++period) {
    if (window.starts_with(window.substr(period))) return true;
  }
  return false;
}

/// Some positions of the text, with the ends of phrases among them.
class ScannedChunk {
 public:
  struct End {
    /// The offset in `bytes()` that follows a trigger, or that of a terminator.
    u32 offset;
    bool is_final;
  };

  void scan(const TextSpool& text, u64 phrase_length) {
    // A trigger belongs to the chunk that holds its last byte.
    lead_ = std::min(trigger_size, positions.begin - text.held().begin);
    bytes_.resize(lead_ + positions.size());
    text.read(positions.begin - lead_, {reinterpret_cast<u8*>(bytes_.data()), bytes_.size()});
    ends.clear();
    const std::span<const u64> terminators = text.ends();
    for (u64 string = terminators_before(terminators, positions.begin); string < terminators.size();
         ++string) {
      const u64 string_begin = string == 0 ? 0 : terminators[string - 1] + 1;
      const u64 end = std::min(terminators[string], positions.end);
      const u64 first = std::max(string_begin + trigger_size, positions.begin);
      if (first < end) find_triggers({first - positions.begin, end - positions.begin}, phrase_length);
      if (end == positions.end) break;
      ends.push_back({static_cast<u32>(end - positions.begin), true});
    }
  }

  [[nodiscard]] std::string_view bytes() const { return std::string_view(bytes_).substr(lead_); }

  /// Calls `visit(phrase)` for those that begin and end here, and returns how many bytes the others have
  /// here.
  template <class Visit>
  u64 for_each_inner_phrase(Visit visit) const {
    if (ends.empty()) return positions.size();
    for (u64 i = 1; i < ends.size(); ++i) {
      const u64 begin = lead_ + ends[i - 1].offset + 1 - (ends[i - 1].is_final ? 0 : trigger_size + 1);
      visit(std::string_view(bytes_).substr(begin, lead_ + ends[i].offset - begin));
    }
    return positions.size() - (ends.back().offset - ends.front().offset);
  }

  Range positions;
  std::vector<End> ends;
  /// For the estimate: the hashes and lengths of some phrases, and the bytes of those that it cannot judge.
  std::vector<std::pair<u64, u64>> sampled;
  u64 unjudged_bytes = 0;

 private:
  /// Among the windows whose last bytes are at these offsets.
  void find_triggers(Range offsets, u64 phrase_length) {
    const u64 threshold = ~u64{0} / phrase_length;
    const char* const windows = bytes_.data() + (lead_ + offsets.begin + 1 - trigger_size);
#pragma GCC unroll 4
    for (u64 i = 0; i < offsets.size(); ++i) {
      const u64 mixed = load<u64>(windows + i) + 9 * load<u64>(windows + i + trigger_size - sizeof(u64));
      if (mixed * 0x9e3779b97f4a7c15 > threshold) [[likely]]
        continue;
      if (!has_short_period({windows + i, trigger_size}))
        ends.push_back({static_cast<u32>(offsets.begin + i + 1), false});
    }
  }

  std::string bytes_;
  u64 lead_ = 0;
};

/// Scans the chunks in parallel, with `examine`, and hands them to `take` in order, until that returns false.
/// Returns whether it never did.
template <class Examine, class Take>
bool scan_text(const TextSpool& text, u64 phrase_length, ProgressMeter& progress, Examine examine,
               Take take) {
  constexpr u64 chunk_size = u64{1} << 17;
  Range rest = text.held();
  std::atomic<bool> goes_on = true;
  const auto prepare = [&](ScannedChunk& chunk) {
    chunk.positions = take_front(rest, chunk_size);
    return goes_on && !chunk.positions.empty();
  };
  const auto scan = [&](ScannedChunk& chunk) {
    chunk.scan(text, phrase_length);
    examine(chunk);
    progress.advance(chunk.positions.size() * cost::scanning);
  };
  run_in_order<ScannedChunk>(0, prepare, scan,
                             [&](const ScannedChunk& chunk) { goes_on = goes_on && take(chunk); });
  return goes_on;
}

class ParseBuilder {
 public:
  void take(const ScannedChunk& chunk) {
    u64 from = 0;
    for (const auto [offset, is_final] : chunk.ends) {
      pending_ += chunk.bytes().substr(from, offset - from);
      parse_.sequence.push_back(number_of(pending_, is_final));
      pending_.erase(0, pending_.size() - (is_final ? 0 : trigger_size));
      from = offset + (is_final ? 1 : 0);
    }
    pending_ += chunk.bytes().substr(from);
  }

  [[nodiscard]] ParseSize size() const {
    ParseSize size = parse_.size();
    size.dictionary_bytes += pending_.size();
    return size;
  }
  Parse finish() && { return std::move(parse_); }

 private:
  /// An entry of the table, whose number is one more than its phrase's, or 0.
  struct Slot {
    u32 number;
    u32 hash;
  };

  /// Its bytes tell whether a phrase is final: the others, and only they, end with a trigger that does not
  /// start them.
  u32 number_of(std::string_view phrase, bool is_final) {
    const auto hash = static_cast<u32>(hash_of_phrase(phrase));
    Slot& slot = probe(hash, [&](u32 number) { return parse_.phrase(number) == phrase; });
    if (slot.number != 0) return slot.number - 1;
    parse_.bytes.append(phrase);
    parse_.starts.push_back(parse_.bytes.size());
    parse_.is_final.push_back(is_final);
    const auto count = static_cast<u32>(parse_.is_final.size());
    slot = {count, hash};
    if (count > table_.size() / 2) grow_table();
    return count - 1;
  }

  template <class IsSought>
  Slot& probe(u32 hash, IsSought is_sought) {
    for (u64 index = hash;; ++index) {
      Slot& slot = table_[index & (table_.size() - 1)];
      if (slot.number == 0 || (slot.hash == hash && is_sought(slot.number - 1))) return slot;
    }
  }

  void grow_table() {
    const Buffer<Slot> old = std::exchange(table_, Buffer<Slot>(2 * table_.size()));
    for (const Slot slot : old) {
      if (slot.number != 0) probe(slot.hash, [](u32 /*number*/) { return false; }) = slot;
    }
  }

  Parse parse_;
  Buffer<Slot> table_{16};
  /// The phrase that has begun.
  std::string pending_;
};

}  // namespace

std::optional<ParseSize> estimate_parse(const TextSpool& text, u64 phrase_length,
                                        const ParseTest& is_worthwhile, ProgressMeter& progress) {
  // One phrase in so many is sampled, by its hash, so that its copies are too. A long one would count for too
  // much, so all of those are.
  const u64 rate = std::bit_ceil(text.held().size() >> 19);
  constexpr u64 long_phrase = u64{1} << 14;
  const auto sample = [&](ScannedChunk& chunk) {
    chunk.sampled.clear();
    chunk.unjudged_bytes = chunk.for_each_inner_phrase([&](std::string_view phrase) {
      const u64 hash = hash_of_phrase(phrase);
      if ((hash & (rate - 1)) == 0 || phrase.size() >= long_phrase)
        chunk.sampled.emplace_back(hash, phrase.size());
    });
  };
  ParseSize size;
  std::unordered_set<u64> seen;
  const auto add_up = [&](const ScannedChunk& chunk) {
    size.phrases += chunk.ends.size();
    size.dictionary_bytes += chunk.unjudged_bytes;
    for (const auto& [hash, length] : chunk.sampled) {
      if (!seen.insert(hash).second) continue;
      const u64 stands_for = length >= long_phrase ? 1 : rate;
      size.distinct += stands_for;
      size.dictionary_bytes += stands_for * length;
    }
    return is_worthwhile(size);
  };
  return scan_text(text, phrase_length, progress, sample, add_up) ? std::optional(size) : std::nullopt;
}

std::optional<Parse> parse_text(const TextSpool& text, u64 phrase_length, const ParseTest& is_worthwhile,
                                ProgressMeter& progress) {
  ParseBuilder builder;
  const auto take = [&](const ScannedChunk& chunk) {
    builder.take(chunk);
    progress.advance(chunk.positions.size() * cost::parsing);
    return is_worthwhile(builder.size());
  };
  if (!scan_text(text, phrase_length, progress, [](ScannedChunk& /*chunk*/) {}, take)) return std::nullopt;
  return std::move(builder).finish();
}

}  // namespace psidx::detail
