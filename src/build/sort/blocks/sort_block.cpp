#include "build/sort/blocks/sort_block.hpp"

#include <optional>

#include "base/parallel.hpp"
#include "base/pipeline.hpp"
#include "base/progress_polling.hpp"
#include "build/sort/blocks/suffix_sort.hpp"
#include "succinct/bits/histogram.hpp"

namespace psidx::detail {
namespace {

/// The positions that are sampled, numbered in order.
class SampledPositions {
 public:
  SampledPositions(const WholeText& whole, u64 spacing) : chosen_(whole.sampled), spacing_(spacing) {}

  [[nodiscard]] u64 count_before(u64 position) const {
    return chosen_ != nullptr ? chosen_->rank(position) : ceil_div(position, spacing_);
  }
  [[nodiscard]] bool contains(u64 position) const {
    return chosen_ != nullptr ? chosen_->contains(position) : position % spacing_ == 0;
  }
  void prefetch(u64 position) const {
    if (chosen_ != nullptr) chosen_->prefetch_rank(position);
  }
  /// The first from a position on, and the one after a sampled position.
  [[nodiscard]] u64 from(u64 position) const {
    return chosen_ != nullptr ? chosen_->next(position) : count_before(position) * spacing_;
  }
  [[nodiscard]] u64 after(u64 sampled) const {
    return chosen_ != nullptr ? from(sampled + 1) : sampled + spacing_;
  }

 private:
  const RowSet* chosen_;
  u64 spacing_;
};

/// Turns a block's suffix array into its labels, samples and starts.
///
/// Each look at the block from the suffix array misses the cache. So the block's bytes are first replaced by
/// the labels themselves, and by 0 for the few suffixes of which more must be known: the extras, the sampled
/// ones, the first, those that start strings, and those whose label is 256.
class SuffixReader {
 public:
  SuffixReader(CodedBlock& coded, const WholeText& whole, PartialCsa& part)
      : coded_(&coded),
        whole_(&whole),
        part_(&part),
        sampled_(whole, part.spacing),
        first_sample_(sampled_.count_before(part.text.begin)),
        first_string_(terminators_before(whole.ends, part.text.begin)),
        ends_(
            whole.ends.subspan(first_string_, terminators_before(whole.ends, part.text.end) - first_string_)),
        samples_(part.text.size(), whole.size() / part.spacing),
        starts_(part.text.size(), whole.ends.size()) {}

  /// Returns how often each label occurs.
  std::vector<u64> write_labels(const TextSpool& text) {
    constexpr u64 positions_at_once = u64{1} << 15;
    const Range block = part_->text;
    Histogram<Label, std::bit_ceil(max_label_count)> counts;
    std::vector<u8> bytes(positions_at_once);
    std::vector<Label> labels(positions_at_once + 1, terminator);
    u64 sample = sampled_.from(block.begin);
    u32 index = 0;
    for (u64 first = block.begin; first < block.end; first += positions_at_once) {
      const u64 size = std::min(positions_at_once, block.end - first);
      whole_->read_symbols(text, first, std::span(labels).subspan(1, size));
      counts.add(std::span(labels).first(size));
      copy_labels(labels.data(), std::span(bytes).first(size));
      for (; sample < first + size; sample = sampled_.after(sample)) {
        sample_labels_.push_back(labels[sample - first]);
        bytes[sample - first] = 0;
      }
      index = coded_->overwrite(index, std::span(bytes).first(size));
      part_->last_symbol = labels[0] = labels[size];
      poll_progress();
    }
    std::vector<u64> sums(whole_->alphabet.size());
    for (u64 label = 0; label < sums.size(); ++label) sums[label] = counts[label];
    return sums;
  }

  /// Writes the labels over the front of `suffixes`, and fills in the rest of the part.
  void read(const Buffer<u32>& suffixes) && {
    constexpr u64 suffixes_at_once = u64{1} << 13;
    std::span<const u32> rest(suffixes);
    const auto prepare = [&](Batch& batch) {
      batch.suffixes = rest.first(std::min<u64>(suffixes_at_once, rest.size()));
      rest = rest.subspan(batch.suffixes.size());
      return !batch.suffixes.empty();
    };
    Row row = 0;
    // A label is shorter than a suffix, so those of one batch never reach the suffixes of a later one.
    const auto store = [&](Batch& batch) {
      const u64 rows = resolve_special(batch.suffixes, std::span(batch.special).first(batch.special_count),
                                       row, batch.labels);
      std::memcpy(reinterpret_cast<Label*>(suffixes.data()) + row, batch.labels.data(), rows * sizeof(Label));
      row += rows;
      whole_->progress->advance(rows * cost::reading_suffixes);
    };
    // A thread whose own block was sorted sooner helps here.
    run_in_order<Batch>(0, prepare, [&](Batch& batch) { gather(batch); }, store);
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

  struct Special {
    /// Among the labels of its batch.
    u32 place;
    u64 position;
    std::optional<u64> sample = {};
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
  u64 resolve_special(std::span<const u32> batch, std::span<const u32> special, Row first_row,
                      std::span<Label> labels) {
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
          found.push_back({special[k] - dropped, part_->text.begin + coded_->offset_of(index)});
          sampled_.prefetch(found.back().position);
        });
    close_up(batch.size());
    with_kernel([&](auto /*isa*/) PSIDX_INLINE {
      for (Special& each : found) {
        if (!sampled_.contains(each.position)) continue;
        each.sample = sampled_.count_before(each.position);
        prefetch(&sample_labels_[*each.sample - first_sample_]);
      }
    });
    for (const Special& each : found) labels[each.place] = record_special(first_row + each.place, each);
    return batch.size() - dropped;
  }

  /// Records all that is special about a position, and returns its label.
  Label record_special(Row row, const Special& special) {
    const u64 position = special.position;
    const Range block = part_->text;
    std::optional<Label> label;
    if (position == block.begin) part_->first_row = row;
    if (special.sample) {
      samples_.push_back(row, *special.sample);
      label = sample_labels_[*special.sample - first_sample_];
    }
    if (label && *label != terminator) return *label;
    const u64 string = first_string_ + terminators_before(ends_, position);
    const bool starts_a_string = position == (string == 0 ? 0 : whole_->ends[string - 1] + 1);
    if (starts_a_string) starts_.push_back(row, string);
    return starts_a_string || position == block.begin ? terminator : 256;
  }

  CodedBlock* coded_;
  const WholeText* whole_;
  PartialCsa* part_;
  SampledPositions sampled_;
  u64 first_sample_;
  u64 first_string_;
  /// The terminators within the block.
  std::span<const u64> ends_;
  Buffer<Label> sample_labels_;
  RowValues::Builder samples_;
  RowValues::Builder starts_;
};

}  // namespace

PartialCsa sort_block(const TextSpool& text, Range block, const WholeText& whole, u64 spacing) {
  PartialCsa part;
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
                                }});
  return part;
}

}  // namespace psidx::detail
