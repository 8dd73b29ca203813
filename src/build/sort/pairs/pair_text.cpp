#include "build/sort/pairs/pair_text.hpp"

#include "base/progress_polling.hpp"

namespace psidx::detail {
namespace {

/// Takes the symbols of one string after another, and distributes their pairs to the two texts in turn.
class PairWriter {
 public:
  static constexpr u64 most_at_once = 4096;

  PairWriter(PairText& pairs, const Alphabet& alphabet) : pairs_(&pairs), symbols_(alphabet.symbols()) {}

  void begin_string(u64 length) {
    is_next_even_ = length % 2 == 1;
    previous_ = terminator;
    pairs_->padded_count += length % 2;
  }

  void append(std::span<const u8> bytes) {
    if (previous_ == terminator && !is_next_even_) {
      previous_ = symbols_[bytes.front()];
      is_next_even_ = true;
      bytes = bytes.subspan(1);
    }
    std::array<char, most_at_once / 2> these;
    std::array<char, most_at_once / 2> those;
    Symbol previous = previous_;
    const auto pair_up_to = [&](u8 byte) {
      const Symbol symbol = symbols_[byte];
      return noted(PairText::pair_of(std::exchange(previous, symbol), symbol));
    };
    const u64 half = bytes.size() / 2;
    for (u64 i = 0; i < half; ++i) {
      these[i] = pair_up_to(bytes[2 * i]);
      those[i] = pair_up_to(bytes[2 * i + 1]);
    }
    if (bytes.size() % 2 == 1) these[half] = pair_up_to(bytes.back());
    (is_next_even_ ? pairs_->even : pairs_->odd).append({these.data(), bytes.size() - half});
    (is_next_even_ ? pairs_->odd : pairs_->even).append({those.data(), half});
    is_next_even_ = is_next_even_ != (bytes.size() % 2 == 1);
    previous_ = previous;
  }

  void end_string() {
    pairs_->even.end_string();
    if (previous_ == terminator) return;
    const char last = noted(PairText::pair_of(previous_, terminator));
    pairs_->odd.append({&last, 1});
  }

  [[nodiscard]] Alphabet alphabet() const {
    std::bitset<256> occurring;
    for (u64 pair = 0; pair < occurs_.size(); ++pair) occurring[pair] = occurs_[pair];
    return Alphabet(occurring);
  }

 private:
  char noted(u8 pair) {
    occurs_[pair] = true;
    return static_cast<char>(pair);
  }

  PairText* pairs_;
  LabelsOfBytes symbols_;
  std::array<bool, 256> occurs_{};
  Symbol previous_ = terminator;
  /// Whether the pair that the next symbol completes starts at an even position.
  bool is_next_even_ = false;
};

}  // namespace

PairText::PairText(const TextSpool& text, const WholeText& whole, u64 spacing) {
  assert(whole.alphabet.size() <= most_symbols && spacing >= 2);
  const std::span ends = text.ends().subspan(terminators_before(text.ends(), text.held().begin));
  PairWriter writer(*this, whole.alphabet);
  TextWindow window(text);
  for (u64 position = text.held().begin; const u64 end : ends) {
    writer.begin_string(end - position);
    while (position < end) {
      const std::span<const u8> ahead = window.from(position);
      const u64 size = std::min<u64>({ahead.size(), end - position, PairWriter::most_at_once});
      writer.append(ahead.first(size));
      position += size;
      whole.progress->advance(size * cost::pairing);
    }
    writer.end_string();
    ++position;
  }
  alphabet = writer.alphabet();

  sampled = RowSet(even.held().size());
  PollCounter polling;
  u64 position = ceil_div(text.held().begin, spacing) * spacing;
  for (u64 string = 0; string < ends.size(); ++string) {
    for (; position <= ends[string]; position += spacing) {
      const u64 distance = ends[string] - position;
      const u64 pair = even.ends()[string] - distance / 2;
      sampled.insert_word(pair / 64, u64{1} << pair % 64);
      is_sample_odd.push_back(distance % 2 == 1);
      polling.step();
    }
  }
  sampled.count();
}

}  // namespace psidx::detail
