#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "api/handle.hpp"
#include "base/progress_polling.hpp"
#include "index/records/letters.hpp"
#include "psidx/search/windows.hpp"
#include "queries/windows/window_scan.hpp"

namespace psidx {
namespace detail {
namespace {

class KmerTally {
 public:
  void add(u64 count) { ++(count < small_.size() ? small_[count] : large_[count]); }

  [[nodiscard]] std::vector<KmerBin> bins(u64 min_count) const {
    std::vector<KmerBin> all;
    for (u64 count = min_count; count < small_.size(); ++count) {
      if (small_[count] > 0) all.push_back({count, small_[count]});
    }
    for (const auto& [count, number] : large_) {
      if (count >= min_count) all.push_back({count, number});
    }
    return all;
  }

 private:
  std::vector<u64> small_ = std::vector<u64>(4096);
  std::map<u64, u64> large_;
};

/// Selects the first so many k-mers, in the order of the output, from among those after a given one.
class KmerSelection {
 public:
  /// How many can be selected in so many bytes.
  static u64 most_within(u64 bytes, u64 length) {
    return std::max<u64>(bytes / (length + sizeof(Entry)) / 3 * 2, 1);
  }

  KmerSelection(u64 wanted, u64 length, Content content, std::optional<Kmer> after)
      : wanted_(wanted), length_(length), is_dna_(content == Content::dna), after_(std::move(after)) {}

  [[nodiscard]] bool may_take(u64 count) const {
    return count >= worst_.count && (!after_ || count <= after_->count);
  }

  /// `may_take` holds for the count.
  void offer(u64 count, std::string_view text) {
    if (count == worst_.count && text > worst_.text) return;
    if (after_ && count == after_->count && text <= after_->text) return;
    if (size_ == entries_.size()) {
      entries_.push_back({.offset = bytes_.size()});
      bytes_.grow(bytes_.size() + length_);
    }
    Entry& entry = entries_[size_++];
    entry.count = count;
    entry.prefix = prefix_of(text);
    std::ranges::copy(text, bytes_.data() + entry.offset);
    if (size_ > wanted_ + wanted_ / 2) drop_surplus();
  }

  [[nodiscard]] u64 size() const { return std::min(size_, wanted_); }

  /// Returns the last one, if there is any.
  std::optional<Kmer> hand_on(const std::function<void(std::span<const Kmer>)>& handler) && {
    if (size_ > wanted_) drop_surplus();
    PollCounter polls;
    std::sort(entries_.begin(), entries_.begin() + size_, [&](const Entry& one, const Entry& other) {
      polls.step();
      return precedes(one, other);
    });
    const u64 batch_size = (u64{1} << 16) / length_ + 1;
    std::vector<Kmer> batch;
    for (u64 first = 0; first < size_; first += batch_size) {
      batch.resize(std::min(batch_size, size_ - first));
      for (u64 i = 0; i < batch.size(); ++i) {
        batch[i].text = text_of(entries_[first + i]);
        batch[i].count = entries_[first + i].count;
      }
      handler(batch);
    }
    return batch.empty() ? std::nullopt : std::optional(batch.back());
  }

 private:
  struct Entry {
    u64 count = 0;
    /// The first symbols, which settle most comparisons.
    u64 prefix = 0;
    /// In `bytes_`. An entry that is dropped keeps it, for the next to use.
    u64 offset = 0;
  };

  [[nodiscard]] u64 prefix_of(std::string_view text) const {
    const u64 bits = is_dna_ ? 2 : 8;
    u64 prefix = 0;
    for (const char byte : text.substr(0, 64 / bits)) {
      const u64 value = static_cast<u8>(byte);
      // This takes A, C, G and T to 0, 1, 2 and 3.
      prefix = prefix << bits | (is_dna_ ? (value >> 1 ^ value >> 2) & 3 : value);
    }
    return prefix;
  }
  [[nodiscard]] std::string_view text_of(const Entry& entry) const {
    return {bytes_.data() + entry.offset, length_};
  }
  [[nodiscard]] bool precedes(const Entry& one, const Entry& other) const {
    if (one.count != other.count) return one.count > other.count;
    return one.prefix != other.prefix ? one.prefix < other.prefix : text_of(one) < text_of(other);
  }

  void drop_surplus() {
    Entry* const last = entries_.begin() + (wanted_ - 1);
    std::nth_element(entries_.begin(), last, entries_.begin() + size_,
                     [this](const Entry& one, const Entry& other) { return precedes(one, other); });
    worst_ = {std::string(text_of(*last)), last->count};
    size_ = wanted_;
  }

  u64 wanted_;
  u64 length_;
  bool is_dna_;
  std::optional<Kmer> after_;
  /// None that comes after it can be selected.
  Kmer worst_;
  u64 size_ = 0;
  Buffer<Entry> entries_;
  Buffer<char> bytes_;
};

/// The lesser of some bases and their reverse complement, which is written to `turned` if need be.
std::string_view canonical_kmer(std::string_view bases, std::string& turned) {
  const auto [base, partner] = std::mismatch(bases.begin(), bases.end(), bases.rbegin(),
                                             [](char one, char other) { return one == complement(other); });
  if (base == bases.end() || *base < complement(*partner)) return bases;
  turned = bases;
  reverse_complement(turned);
  return turned;
}

/// Without a handler, only the histogram is made. K-mers that do not fit in memory take another scan.
std::vector<KmerBin> scan_for_kmers(const Collection& collection, const KmerOptions& options,
                                    const std::function<void(std::span<const Kmer>)>& handler) {
  check_window_options(options.k, "k", options.strand);
  const Shard& shard = only_shard(collection, "kmers");
  if (collection.searched_members().empty() || !has_windows(shard, options.k)) return {};
  const bool is_canonical = has_both_strands(shard.content, options.strand);
  ProgressMeter progress(options.on_progress);
  const WindowScan scan(collection, {options.k, is_canonical, options.memory, options.threads}, progress);

  constexpr u64 least_bytes = u64{1} << 18;
  const u64 most =
      KmerSelection::most_within(scan.spare_memory() + shard.csa.size() / 8 + least_bytes, options.k);
  std::optional<std::vector<KmerBin>> histogram;
  std::optional<Kmer> last;
  std::string turned;
  for (u64 left = options.top == 0 ? max_size : options.top; left > 0;) {
    KmerTally tally;
    KmerSelection selection(std::min(left, most), options.k, shard.content, last);
    scan.run([&](const WindowBlock& block) {
      for (u64 i = 0; i < block.size(); ++i) {
        if (!block.is_representative(i)) continue;
        const u64 count = block.places(i);
        tally.add(count);
        if (!handler || count < options.min_count || !selection.may_take(count)) continue;
        const std::string_view text(block.text.data() + block.margin() + i, options.k);
        selection.offer(count, is_canonical ? canonical_kmer(text, turned) : text);
      }
    });
    if (!histogram) histogram = tally.bins(options.min_count);
    left = selection.size() < std::min(left, most) ? 0 : left - selection.size();
    last = std::move(selection).hand_on(handler);
  }
  return std::move(histogram).value_or(std::vector<KmerBin>());
}

}  // namespace
}  // namespace detail

std::vector<KmerBin> kmers(const Index& index, const KmerOptions& options,
                           const std::function<void(std::span<const Kmer>)>& handler) {
  return detail::scan_for_kmers(detail::Handle::collection(index), options, handler);
}

std::vector<Kmer> kmers(const Index& index, const KmerOptions& options) {
  std::vector<Kmer> all;
  kmers(index, options, [&](std::span<const Kmer> some) { all.insert(all.end(), some.begin(), some.end()); });
  return all;
}

std::vector<KmerBin> kmer_histogram(const Index& index, const KmerOptions& options) {
  return detail::scan_for_kmers(detail::Handle::collection(index), options, {});
}

}  // namespace psidx
