#include "succinct/run_length/run_bitmaps_builder.hpp"

#include <numeric>

#include "succinct/bits/byte_scan.hpp"

namespace psidx::detail {

class RunBitmaps::Builder::BlockEncoder {
 public:
  /// Appends a block to `piece`. `group_counts` has the values of each run in the group so far, and is
  /// advanced.
  void encode(std::span<const Label> labels, std::span<u64> group_counts, Piece& piece) {
    tallies_.fill({});
    Codes half{};
    copy_labels(labels.data(), std::span(half).first(half_size));
    find_heads(reversed(half), 0);
    copy_labels(labels.data() + half_size, std::span(half).first(half_size));
    find_heads(half, 1);
    list_labels(group_counts.size());
    const std::array<u64, 2> strides{ceil_div(head_counts_[0], 8), ceil_div(head_counts_[1], 8)};
    const Header header = Header::of(labels_.size(), strides, choose_first_bits(), piece.blocks.size());
    piece.directory.push_back(header.word);

    std::array<u8, most_runs> slots;
    for (u64 slot = 0; slot < labels_.size(); ++slot) slots[labels_[slot]] = static_cast<u8>(slot);
    const u64 escape = header.escape();
    std::array<Codes, 2> seconds;
    std::array<u64, 2> second_counts{};
    for (const u64 side : {0, 1}) {
      u64 count = 0;
      for (u8& head : std::span(heads_[side]).first(head_counts_[side])) {
        const u64 slot = slots[head];
        head = static_cast<u8>(std::min(slot, escape));
        seconds[side][count] = static_cast<u8>(slot - escape);
        count += u64{slot >= escape};
      }
      second_counts[side] = count;
    }

    const auto append_half = [&](u64 side) {
      append_planes(heads_[side], head_counts_[side], header.first_bits(), piece.blocks);
      piece.blocks.insert(piece.blocks.end(), ends_[side].begin(), ends_[side].end());
    };
    append_half(0);
    for (const u64 count : second_counts) piece.blocks.push_back(static_cast<u8>(ceil_div(count, 8)));
    piece.blocks.insert(piece.blocks.end(), labels_.begin(), labels_.end());
    for (const u8 label : labels_) {
      const u64 at_middle = group_counts[label] + tallies_[label].values[0];
      piece.blocks.push_back(static_cast<u8>(at_middle));
      piece.blocks.push_back(static_cast<u8>(at_middle >> 8));
      group_counts[label] = at_middle + tallies_[label].values[1];
    }
    append_half(1);
    for (const u64 side : {0, 1})
      append_planes(seconds[side], second_counts[side], header.second_bits(), piece.blocks);
  }

 private:
  using Codes = std::array<u8, half_size + 8>;

  /// What one label has in the block.
  struct Tally {
    u32 heads;
    std::array<u16, 2> values;
  };

  static Codes reversed(const Codes& half) {
    Codes turned{};
    for (u64 first = 0; first < half_size; first += 8) {
      const u64 word = __builtin_bswap64(load<u64>(&half[half_size - 8 - first]));
      std::memcpy(&turned[first], &word, sizeof word);
    }
    return turned;
  }

  /// The labels go outward from the middle of the block.
  void find_heads(const Codes& labels, u64 side) {
    auto& bitmap = ends_[side];
    for (u64 first = 0; first < half_size; first += vector_bytes) {
      const auto are_last =
          static_cast<u16>(bits_of(load<ByteVector>(&labels[first]) != load<ByteVector>(&labels[first + 1])));
      std::memcpy(&bitmap[first / 8], &are_last, sizeof are_last);
    }
    bitmap.back() |= 0x80;

    u64 count = 0;
    for (u64 first = 0, previous = ~u64{0}; first < half_size; first += 64) {
      for (u64 word = load<u64>(&bitmap[first / 8]); word != 0; word &= word - 1) {
        const u64 last = first + std::countr_zero(word);
        const u8 label = labels[last];
        heads_[side][count++] = label;
        ++tallies_[label].heads;
        tallies_[label].values[side] += static_cast<u16>(last - std::exchange(previous, last));
      }
    }
    head_counts_[side] = count;
  }

  /// Those with the most heads come first.
  void list_labels(u64 run_count) {
    labels_.clear();
    for (u64 label = 0; label < run_count; ++label)
      if (tallies_[label].heads > 0) labels_.push_back(static_cast<u8>(label));
    std::ranges::sort(labels_, {},
                      [&](u8 label) { return (block_size - tallies_[label].heads) * most_runs + label; });
  }

  /// Takes the fewest bits in all. An escaped value is slower to find, and is charged for that too.
  [[nodiscard]] u64 choose_first_bits() const {
    constexpr u64 escaped_values_for_a_bit = 2;
    std::pair<u64, u64> best{~u64{0}, 0};
    for (u64 bits = 1; bits <= most_first_bits; ++bits) {
      const Header header = Header::of(labels_.size(), {}, bits, 0);
      u64 heads = 0;
      u64 values = 0;
      for (u64 slot = header.escape(); slot < labels_.size(); ++slot) {
        const Tally& tally = tallies_[labels_[slot]];
        heads += tally.heads;
        values += u64{tally.values[0]} + tally.values[1];
      }
      const u64 size = bits * (head_counts_[0] + head_counts_[1]) + header.second_bits() * heads;
      best = std::min(best, {size + values / escaped_values_for_a_bit, bits});
    }
    return best.second;
  }

  static void append_planes(Codes& codes, u64 count, u64 bits, std::vector<u8>& out) {
    std::fill_n(&codes[count], 8, 0);
    out.resize(out.size() + bits * ceil_div(count, 8));
    u8* next = out.data() + out.size() - bits * ceil_div(count, 8);
    for (u64 plane = 0; plane < bits; ++plane) {
      for (u64 first = 0; first < count; first += 8)
        *next++ = static_cast<u8>(gather_bits(load<u64>(&codes[first]) >> plane));
    }
  }

  std::array<Tally, most_runs> tallies_;
  std::vector<u8> labels_;
  std::array<std::array<u8, half_size / 8>, 2> ends_;
  /// Each half's heads: first their labels, and later their first codes.
  std::array<Codes, 2> heads_;
  std::array<u64, 2> head_counts_;
};

bool RunBitmaps::Builder::suits(std::span<const u64> run_lengths) {
  constexpr u64 most_values = u64{1} << (63 - Header::offset_shift);
  return run_lengths.size() <= most_runs &&
         std::reduce(run_lengths.begin(), run_lengths.end()) <= most_values;
}

RunBitmaps::Builder::Builder(std::span<const u64> run_lengths, const LabelSample& sample)
    : runs_(run_lengths), groups_(runs_) {
  const auto per = [](u64 bytes, u64 values) {
    return 8 * static_cast<double>(bytes) / static_cast<double>(values + 1);
  };
  const Piece trial = encode_blocks(sample.labels, ceil_div(sample.labels.size(), block_size));
  const u64 bytes = 8 * trial.directory.size() + trial.blocks.size() + 4 * trial.group_counts.size();
  bits_per_value_ = per(bytes, sample.labels.size()) + per(margin, runs_.size());
}

RunBitmaps::Builder::Piece RunBitmaps::Builder::encode_blocks(std::span<const Label> labels,
                                                              u64 block_count) const {
  Piece piece;
  BlockEncoder encoder;
  std::vector<Label> padded;
  for (u64 first = 0; first < block_count * block_size; first += block_size) {
    if ((first & low_mask(group_bits)) == 0)
      piece.group_counts.resize(piece.group_counts.size() + runs_.count());
    encoder.encode(whole_block(labels, first, block_size, padded),
                   std::span(piece.group_counts).last(runs_.count()), piece);
  }
  return piece;
}

std::function<void()> RunBitmaps::Builder::encode(u64 /*first*/, std::span<const Label> labels) {
  const u64 block_count = std::min<u64>(labels.size(), label_chunk_size - 1) / block_size + 1;
  return [this, piece = encode_blocks(labels, block_count)] {
    for (const u64 header : piece.directory)
      directory_.push_back(header + (blocks_.size() << Header::offset_shift));
    blocks_.append(piece.blocks);
    groups_.append(piece.group_counts);
  };
}

RunBitmaps RunBitmaps::Builder::finish() && {
  blocks_.grow(blocks_.size() + margin);
  RunBitmaps layout;
  layout.runs_ = runs_;
  layout.groups_ = std::move(groups_).finish(runs_, block_bits, group_bits);
  layout.directory_ = Array<u64>(std::move(directory_));
  layout.blocks_ = Array<u8>(std::move(blocks_));
  return layout;
}

}  // namespace psidx::detail
