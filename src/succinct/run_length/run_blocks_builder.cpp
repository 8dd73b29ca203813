#include "succinct/run_length/run_blocks_builder.hpp"

#include "succinct/bits/run_units.hpp"

namespace psidx::detail {
namespace {

/// Blocks grow until their units take about this many bytes: a few cache lines to scan, few counts to store.
constexpr u64 unit_bytes_per_block = 440;

/// Strict runs that are this long on average are best stored in wide units.
constexpr u64 long_strict_run = 16;

struct LabelRun {
  Label label;
  u16 length;
};

/// Writes the stretches of equal labels to `out`, which has room for one a label, and returns them.
std::span<LabelRun> find_label_runs(std::span<const Label> labels, LabelRun* out) {
  constexpr u64 stride = 16;
  u64 count = 0;
  u64 start = 0;
  for (u64 first = 1; first < labels.size(); first += stride) {
    const u64 end = std::min(first + stride, labels.size());
    if (end == first + stride && std::memcmp(&labels[first - 1], &labels[first], stride * sizeof(Label)) == 0)
      continue;
    for (u64 i = first; i < end; ++i) {
      const auto ends = static_cast<u64>(labels[i] != labels[i - 1]);
      out[count] = {labels[i - 1], static_cast<u16>(i - start)};
      count += ends;
      start += (i - start) & (0 - ends);
    }
  }
  out[count] = {labels.back(), static_cast<u16>(labels.size() - start)};
  return {out, count + 1};
}

u64 bytes_in(const UnitFormat& format, std::span<const LabelRun> runs) {
  u32 units = 0;
  for (const LabelRun run : runs) units += ((run.length - 1U) >> format.length_bits) + 1;
  return u64{units} * format.width;
}

/// Scans branch on the width, so a block departs from the usual one only if that halves it.
const UnitFormat& choose_format(std::span<const LabelRun> runs, u32 code_count, bool is_usually_wide) {
  const UnitFormat& wide = wide_units(code_count);
  if (is_usually_wide || code_count > 256) return wide;
  const UnitFormat& narrow = narrow_units(code_count);
  return 2 * bytes_in(wide, runs) < bytes_in(narrow, runs) ? wide : narrow;
}

void append_units(std::span<const LabelRun> runs, std::span<const u16> codes, const UnitFormat& format,
                  std::vector<u8>& out) {
  std::array<u8, (1 << 14) + 1> units;  // A half of the largest block, at two bytes a value.
  u8* next = units.data();
  for (const LabelRun run : runs) {
    for (u32 left = run.length; left > 0; next += format.width) {
      const u32 length = std::min(left, format.longest);
      const auto unit = static_cast<u16>(u32{codes[run.label]} << format.length_bits | (length - 1));
      std::memcpy(next, &unit, sizeof unit);
      left -= length;
    }
  }
  out.insert(out.end(), units.data(), next);
}

}  // namespace

RunBlocks::Builder::Builder(std::span<const u64> run_lengths, const LabelSample& sample)
    : runs_(run_lengths), groups_(runs_) {
  const u64 sampled = std::max<u64>(sample.labels.size(), 1);
  const auto try_blocks = [&](u32 block_bits) {
    geometry_ = {runs_.count(), block_bits};
    return encode_blocks(sample.labels, ceil_div(sampled, geometry_.block_size()));
  };
  constexpr u32 first_try = 10;
  Piece trial = try_blocks(first_try);
  if (sampled >= long_strict_run * trial.strict_runs) {
    is_usually_wide_ = true;
    trial = try_blocks(first_try);
  }
  // The margin after the blocks is one block long, so there must be many.
  const u64 largest = std::min(sampled * unit_bytes_per_block / (trial.unit_bytes + 1), sampled / 64);
  const u32 block_bits =
      std::clamp(bits_for(largest / 2), Geometry::min_block_bits, Geometry::max_block_bits);
  if (block_bits != first_try) trial = try_blocks(block_bits);
  const u64 bits = 8 * trial.blocks.size() + 64 * trial.directory.size() + 32 * trial.group_counts.size();
  bits_per_value_ = static_cast<double>(bits) / static_cast<double>(sampled);

  blocks_.grow(geometry_.front_margin);
}

void RunBlocks::Builder::encode_block(std::span<const Label> labels, Piece& piece) const {
  static thread_local std::vector<LabelRun> scratch;
  scratch.resize(labels.size());
  const u64 half = geometry_.half_size;
  const auto left = find_label_runs(labels.first(half), scratch.data());
  const auto right = find_label_runs(labels.last(half), left.data() + left.size());
  std::ranges::reverse(left);

  const u64 entry = piece.directory.size();
  piece.directory.resize(entry + geometry_.entry_words());
  const auto bitmap = std::span(piece.directory).last(geometry_.bitmap_words);
  const auto counts = std::span(piece.group_counts).last(geometry_.run_count);
  std::array<bool, max_label_count> present{};
  for (const LabelRun run : left) {
    counts[run.label] += run.length;
    present[run.label] = true;
  }
  for (const LabelRun run : right) present[run.label] = true;

  std::array<u16, max_label_count> codes;
  u16 code_count = 0;
  for (u32 label = 0; label < geometry_.run_count; ++label) {
    codes[label] = code_count;
    code_count += present[label] ? 1 : 0;
    bitmap[label / 64] |= u64{present[label]} << label % 64;
  }
  for (u64 label = geometry_.run_count; label-- > 0;) {
    for (u32 byte = 0; present[label] && byte < geometry_.count_bytes; ++byte) {
      piece.blocks.push_back(static_cast<u8>(counts[label] >> 8 * byte));
    }
  }
  for (const LabelRun run : right) counts[run.label] += run.length;

  const u64 offset = piece.blocks.size();
  const UnitFormat& format =
      choose_format({left.data(), left.size() + right.size()}, code_count, is_usually_wide_);
  append_units(right, codes, format, piece.blocks);
  const u64 right_bytes = piece.blocks.size() - offset;
  append_units(left, codes, format, piece.blocks);
  piece.directory[entry] = Header::of(offset, right_bytes, format.length_bits).word;
  piece.strict_runs += left.size() + right.size();
  piece.unit_bytes += piece.blocks.size() - offset;
}

RunBlocks::Builder::Piece RunBlocks::Builder::encode_blocks(std::span<const Label> labels,
                                                            u64 block_count) const {
  Piece piece;
  std::vector<Label> padded;
  const u64 size = geometry_.block_size();
  for (u64 first = 0; first < block_count * size; first += size) {
    if ((first & low_mask(geometry_.group_bits)) == 0) {
      piece.group_counts.resize(piece.group_counts.size() + geometry_.run_count);
    }
    encode_block(whole_block(labels, first, size, padded), piece);
  }
  return piece;
}

std::function<void()> RunBlocks::Builder::encode(u64 /*first*/, std::span<const Label> labels) {
  const u64 block_count = (std::min<u64>(labels.size(), label_chunk_size - 1) >> geometry_.block_bits) + 1;
  return [this, piece = encode_blocks(labels, block_count)] { append(piece); };
}

void RunBlocks::Builder::append(const Piece& piece) {
  const u64 first_word = directory_.size();
  directory_.append(piece.directory);
  for (u64 word = first_word; word < directory_.size(); word += geometry_.entry_words())
    directory_[word] += blocks_.size() << Header::offset_shift;
  blocks_.append(piece.blocks);
  groups_.append(piece.group_counts);
}

RunBlocks RunBlocks::Builder::finish() && {
  blocks_.grow(blocks_.size() + geometry_.back_margin());

  RunBlocks layout;
  layout.runs_ = runs_;
  layout.geometry_ = geometry_;
  layout.groups_ = std::move(groups_).finish(runs_, geometry_.block_bits, geometry_.group_bits);
  layout.directory_ = Array<u64>(std::move(directory_));
  layout.blocks_ = Array<u8>(std::move(blocks_));
  layout.note_last_offset();
  return layout;
}

}  // namespace psidx::detail
