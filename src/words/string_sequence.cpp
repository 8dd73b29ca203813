#include "words/string_sequence.hpp"

#include "psidx/error.hpp"

namespace psidx::detail {

void StringSequence::Builder::push_back(const std::string& string) {
  labels_.push_back(numbers_.try_emplace(string, static_cast<u32>(numbers_.size())).first->second);
  if (numbers_.size() >= u64{1} << 31) {
    throw InputError("a word index takes fewer than 2^31 distinct words or separators; split the input");
  }
}

StringSequence StringSequence::Builder::finish(const std::function<void(std::span<const u32>, u32)>& see) && {
  std::vector<std::pair<std::string_view, u32>> entries(numbers_.begin(), numbers_.end());
  std::ranges::sort(entries);
  std::vector<std::string_view> sorted(entries.size());
  std::vector<u32> ranks(entries.size());
  for (u32 rank = 0; rank < entries.size(); ++rank) {
    sorted[rank] = entries[rank].first;
    ranks[entries[rank].second] = rank;
  }
  for (u32& label : labels_) label = ranks[label];

  StringSequence sequence;
  sequence.dictionary_ = Dictionary(sorted);
  numbers_.clear();
  if (see) see(labels_, sequence.dictionary_.size());
  sequence.lists_ = MergeTree(std::move(labels_), sequence.dictionary_.size());
  return sequence;
}

void StringSequence::Reader::read(const StringSequence& sequence, std::span<const Range> ranges) {
  u64 count = 0;
  for (const Range range : ranges) count += range.size();
  if (count >= u64{1} << 32) throw MemoryError("a passage takes fewer than 2^32 words; ask for it in parts");
  numbers_.resize(count);
  sequence.lists_.invert_blocks(ranges, {}, numbers_);

  constexpr u64 most_kept_bytes = u64{4} << 20;
  const u64 slots = std::bit_ceil(std::min<u64>(2 * count, sequence.dictionary_.size()));
  if (slots > known_.size() || strings_.size() > most_kept_bytes) {
    known_.assign(slots, {});
    strings_.clear();
  }
  places_.resize(count);
  std::string string;
  for (u64 i = 0; i < count; ++i) {
    Known& known = known_[numbers_[i] & (known_.size() - 1)];
    if (known.number != numbers_[i]) {
      sequence.dictionary_.read(numbers_[i], string);
      known = {numbers_[i], {strings_.size(), strings_.size() + string.size()}};
      strings_ += string;
    }
    places_[i] = known.place;
  }
}

void StringSequence::fields(Archive& archive) {
  archive.field("dictionary", dictionary_);
  archive.field("lists", lists_);
  archive.require(lists_.run_count() == dictionary_.size(), "lacks a list for each string");
}

}  // namespace psidx::detail
