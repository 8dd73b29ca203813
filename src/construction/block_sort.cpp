#include "construction/block_sort.hpp"

#include <optional>

#include "base/parallel.hpp"
#include "base/pipeline.hpp"
#include "bits/histogram.hpp"
#include "construction/suffix_sort.hpp"

namespace psidx::detail {
namespace {

/// Turns a block's suffix array into its labels, samples and starts.
///
/// Each look at the block from the suffix array misses the cache. So the block's bytes are first replaced by
/// the labels themselves, and by 0 for the few suffixes of which more must be known: the extras, the sampled
/// ones, the first and the last, those that start strings, and those whose label is 256.
class SuffixReader {
 public:
  SuffixReader(CodedBlock& coded, const WholeText& whole, Part& part)
      : coded_(&coded),
        whole_(&whole),
        part_(&part),
        first_sample_(ceil_div(part.text.begin, part.spacing)),
        first_string_(terminators_before(whole.ends, part.text.begin)),
        ends_(
            whole.ends.subspan(first_string_, terminators_before(whole.ends, part.text.end) - first_string_)),
        samples_(part.text.size(), whole.size() / part.spacing),
        starts_(part.text.size(), whole.ends.size()) {}

  /// Returns how often each label occurs.
  std::vector<u64> write_labels(const TextSpool& text) {
    constexpr u64 positions_at_once = u64{1} << 15;
    const Range block = part_->text;
    const LabelsOfBytes symbols = whole_->alphabet.symbols();
    Histogram<Label, std::bit_ceil(max_label_count)> counts;
    std::vector<u8> bytes(positions_at_once);
    std::vector<Label> labels(positions_at_once + 1, terminator);
    auto end = ends_.begin();
    u64 sample = first_sample_ * part_->spacing;
    u32 index = 0;
    for (u64 first = block.begin; first < block.end; first += positions_at_once) {
      const u64 size = std::min(positions_at_once, block.end - first);
      text.read(first, std::span(bytes).first(size));
      for (u64 i = 0; i < size; ++i) labels[i + 1] = symbols[bytes[i]];
      for (; end != ends_.end() && *end < first + size; ++end) labels[*end - first + 1] = terminator;
      counts.add(std::span(labels).first(size));
      std::copy_n(labels.data(), size, bytes.data());
      for (; sample < first + size; sample += part_->spacing) {
        sample_labels_.push_back(labels[sample - first]);
        bytes[sample - first] = 0;
      }
      if (first + size == block.end) {
        last_label_ = labels[size - 1];
        bytes[size - 1] = 0;
      }
      index = coded_->overwrite(index, std::span(bytes).first(size));
      part_->last_symbol = labels[0] = labels[size];
      whole_->progress->advance(0);
    }
    std::vector<u64> sums(whole_->alphabet.size());
    for (u64 label = 0; label < sums.size(); ++label) sums[label] = counts[label];
    return sums;
  }

  /// Writes the labels over the front of `suffixes`, and fills in the rest of the part.
  void read(const Buffer<u32>& suffixes) && {
    constexpr u64 suffixes_at_once = u64{1} << 13;
    std::span<const u32> rest(suffixes);
    const auto deal = [&](Batch& batch) {
      batch.suffixes = rest.first(std::min<u64>(suffixes_at_once, rest.size()));
      rest = rest.subspan(batch.suffixes.size());
      return !batch.suffixes.empty();
    };
    Row row = 0;
    // A label is shorter than a suffix, so those of one batch never reach the suffixes of a later one.
    const auto store = [&](Batch& batch) {
      const u64 rows =
          settle(batch.suffixes, std::span(batch.special).first(batch.special_count), row, batch.labels);
      std::memcpy(reinterpret_cast<Label*>(suffixes.data()) + row, batch.labels.data(), rows * sizeof(Label));
      row += rows;
      whole_->progress->advance(rows * cost::reading_suffixes);
    };
    // A thread whose own block was sorted sooner helps here.
    run_in_order<Batch>(0, deal, [&](Batch& batch) { gather(batch); }, store);
    part_->samples = std::move(samples_).finish();
    part_->starts = std::move(starts_).finish();
  }

 private:
  struct Batch {
    std::span<const u32> suffixes;
    std::vector<Label> labels;
    /// Where the labels are 0.
    std::vector<u32> special;
    u64 special_count = 0;
  };

  void gather(Batch& batch) const {
    batch.labels.resize(batch.suffixes.size());
    batch.special.resize(batch.suffixes.size());
    batch.special_count =
        with_kernel([bytes = coded_->bytes().data(), suffixes = batch.suffixes, labels = batch.labels.data(),
                     special = batch.special.data()](auto /*isa*/) PSIDX_INLINE {
          u64 count = 0;
          pipeline<48, 8>(
              suffixes.size(), [&](u64 i) PSIDX_INLINE { prefetch(bytes + suffixes[i]); },
              [&](u64 i) PSIDX_INLINE {
                labels[i] = bytes[suffixes[i]];
                special[count] = static_cast<u32>(i);
                count += labels[i] == 0 ? 1 : 0;
              });
          return count;
        });
  }

  /// Finds the labels of a batch's special suffixes, and drops the extras'. Returns how many labels are left.
  u64 settle(std::span<const u32> batch, std::span<const u32> special, Row first_row,
             std::span<Label> labels) {
    struct Special {
      u32 place;
      u32 offset;
    };
    std::vector<Special> found;
    found.reserve(special.size());
    u32 dropped = 0;
    u64 moved = 0;
    const auto close_up = [&](u64 end) {
      if (dropped > 0)
        std::copy(labels.begin() + moved, labels.begin() + end, labels.begin() + (moved - dropped));
      moved = end + 1;
    };
    pipeline<16>(
        special.size(), [&](u64 k) { coded_->prefetch_offset(batch[special[k]]); },
        [&](u64 k) {
          const u32 index = batch[special[k]];
          if (coded_->is_extra(index)) {
            close_up(special[k]);
            ++dropped;
            return;
          }
          found.push_back({special[k] - dropped, coded_->offset_of(index)});
          prefetch(sample_labels_.data() + found.back().offset / static_cast<u32>(part_->spacing));
        });
    close_up(batch.size());
    for (const auto [place, offset] : found)
      labels[place] = note(first_row + place, part_->text.begin + offset);
    return batch.size() - dropped;
  }

  /// Notes all that is special about a position, and returns its label.
  Label note(Row row, u64 position) {
    const Range block = part_->text;
    std::optional<Label> label;
    if (position == block.begin) part_->first_row = row;
    if (position == block.end - 1) {
      part_->last_row = row;
      label = last_label_;
    }
    if (position % part_->spacing == 0) {
      samples_.push_back(row, position / part_->spacing);
      label = sample_labels_[position / part_->spacing - first_sample_];
    }
    if (label && *label != terminator) return *label;
    const u64 string = first_string_ + terminators_before(ends_, position);
    const bool starts_a_string = position == (string == 0 ? 0 : whole_->ends[string - 1] + 1);
    if (starts_a_string) starts_.push_back(row, string);
    return starts_a_string || position == block.begin ? terminator : 256;
  }

  CodedBlock* coded_;
  const WholeText* whole_;
  Part* part_;
  u64 first_sample_;
  u64 first_string_;
  /// The terminators within the block.
  std::span<const u64> ends_;
  Buffer<Label> sample_labels_;
  Label last_label_ = terminator;
  RowValues::Builder samples_;
  RowValues::Builder starts_;
};

}  // namespace

Part sort_block(const TextSpool& text, Range block, const WholeText& whole, u64 spacing) {
  Part part;
  part.text = block;
  part.spacing = spacing;
  std::vector<u64> counts;
  Buffer<u32> suffixes;
  {
    const auto coded = std::make_shared<CodedBlock>(text, block, whole.alphabet, *whole.progress);
    suffixes = sort_suffixes(coded, block.size() * (cost::sorting - cost::reading_suffixes - cost::coding),
                             *whole.progress);
    SuffixReader reader(*coded, whole, part);
    counts = reader.write_labels(text);
    std::move(reader).read(suffixes);
  }
  const auto* const labels = reinterpret_cast<const std::byte*>(suffixes.data());
  part.psi =
      whole.encode_for_walking({counts, [&](u64 first, std::span<Label> out) {
                                  std::memcpy(out.data(), labels + first * sizeof(Label), out.size_bytes());
                                  whole.progress->advance(0);
                                }});
  return part;
}

}  // namespace psidx::detail
