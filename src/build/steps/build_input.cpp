#include "build/steps/build_input.hpp"

#include "base/available_memory.hpp"

namespace psidx::detail {

BuildInput::BuildInput(const BuildLimits& limits, const std::filesystem::path& tmp,
                       std::optional<Content> alphabet, const NoticeHandler& on_notice,
                       ProgressMeter& progress)
    : metadata_limit_(limits.metadata_bytes()),
      progress_(&progress),
      text_(TextSpool(limits.spool_bytes(), tmp)),
      shard_(text_, alphabet, on_notice) {}

void BuildInput::add_index(const StoredFile& file, const Shard& shard, std::span<const Range> kept,
                           bool stays_open) {
  const Csa& csa = shard.csa;
  u64 size = 0;
  u64 strings = 0;
  const auto shared = stays_open ? std::make_shared<const Shard>(shard) : nullptr;
  for (const Range records : kept) {
    const Range positions = positions_of(csa, records);
    size += positions.size();
    if (shared) old_texts_.push_back({shared, positions.end, sizes_.finished_size + size});
    strings += records.size();
  }
  // An index whose records are all left out gives only its kind of content.
  if (strings == 0 && csa.size() > 0) return shard_.add_shard(shard, file.name(), {});

  // The file is resident from here on. Leaving some strings out takes their rows, and the ends of them all.
  const bool is_all = strings == csa.string_count();
  sizes_.finished_bytes += file.size() + (is_all ? 0 : csa.size() / 7 + 8 * csa.string_count());
  has_overflowed_ = has_overflowed_ || metadata_bytes() + sizes_.finished_bytes > metadata_limit_;
  const Range all{0, csa.string_count()};
  if (has_overflowed_) {
    // Names and masks take more room while they are built than in the file.
    sizes_.fixed_bytes += 2 * (file.size() - stored_bytes(csa)) + 16 * csa.string_count();
    kept = {&all, 1};
    progress_->advance(csa.size());
  } else {
    check_for_merging(file, csa, *progress_);
    shard_.add_shard(shard, file.name(), kept);
    for (const Range records : kept) {
      for (u64 string = records.begin; string < records.end; ++string)
        text_.spool.skip_string(csa.string(string).size());
    }
  }
  if (csa.size() == 0) return;

  indexes_.push_back({csa, KeptRows(csa, kept, *progress_), sizes_.finished_size, sizes_.finished_strings});
  for (Symbol symbol = 1; symbol < csa.alphabet().size(); ++symbol)
    text_.census.add(csa.alphabet().byte(symbol), indexes_.back().selection.counts()[symbol]);
  const double share = static_cast<double>(size) / static_cast<double>(csa.size());
  const auto psi_bytes = static_cast<u64>(share * static_cast<double>(stored_bytes(csa.psi())));
  if (!is_all) sizes_.finished_bytes += psi_bytes + stored_bytes(csa.samples());
  sizes_.finished_psi_bytes += psi_bytes;
  sizes_.finished_size += size;
  sizes_.finished_strings += strings;
}

void BuildInput::begin_record(const RecordHead& head) {
  if (!has_overflowed_) shard_.begin_record(head);
}

void BuildInput::append(std::string_view bytes) {
  constexpr u64 piece_size = u64{1} << 16;
  while (!bytes.empty()) {
    const std::string_view piece = take_bytes(bytes, piece_size);
    if (has_overflowed_) {
      text_.census.add(piece);
    } else {
      shard_.append(piece);
    }
    count_positions(piece.size());
  }
}

void BuildInput::end_record() {
  if (!has_overflowed_) shard_.end_record();
  ++sizes_.new_strings;
  count_positions(1);
}

void BuildInput::count_positions(u64 count) {
  constexpr u64 positions_per_check = u64{1} << 14;
  sizes_.new_size += count;
  unreported_ += count;
  if (unreported_ < positions_per_check) return;
  progress_->advance(std::exchange(unreported_, 0));
  has_overflowed_ = has_overflowed_ || metadata_bytes() + sizes_.finished_bytes > metadata_limit_;
}

Content BuildInput::settle(bool sequences) {
  const Content content = shard_.settle(sequences);
  folds_uracil_ = shard_.must_fold_uracil();
  if (folds_uracil_) text_.spool.translate('U', 'T');
  release_free_memory();
  return content;
}

void BuildInput::read_text(u64 first, std::span<char> out) const {
  for (auto old = std::ranges::upper_bound(old_texts_, first, {}, &OldText::end);
       old != old_texts_.end() && !out.empty(); ++old) {
    const u64 size = std::min<u64>(old->end - first, out.size());
    old->shard->read_across(old->old_end - (old->end - first), out.first(size));
    first += size;
    out = out.subspan(size);
  }
  if (!out.empty()) text_.spool.read(first, {reinterpret_cast<u8*>(out.data()), out.size()});
}

u64 BuildInput::occurrences(u32 byte) const {
  if (folds_uracil_ && byte == 'U') return 0;
  return text_.census.count(static_cast<u8>(byte)) +
         (folds_uracil_ && byte == 'T' ? text_.census.count('U') : 0);
}

Alphabet BuildInput::alphabet() const {
  std::bitset<256> present;
  for (u32 byte = 0; byte < present.size(); ++byte) present[byte] = occurrences(byte) > 0;
  return Alphabet(present);
}

std::vector<u64> BuildInput::counts() const {
  std::vector<u64> counts{sizes_.strings()};
  for (u32 byte = 0; byte < 256; ++byte) {
    if (const u64 count = occurrences(byte); count > 0) counts.push_back(count);
  }
  return counts;
}

InputSizes BuildInput::sizes() const {
  InputSizes sizes = sizes_;
  sizes.counts = counts();
  for (const auto& [csa, selection, position, first_string] : indexes_) {
    if (csa.alphabet().size() < sizes.counts.size()) sizes.finished_bytes += stored_bytes(csa.psi());
    if (position > 0) sizes.finished_bytes += stored_bytes(csa.samples());
    if (!selection.is_all() || (indexes_.size() == 1 && sizes.new_size == 0))
      sizes.rewritten_size += selection.size();
  }
  sizes.finished_bytes += sizes.finished_size / 64 + 6 * sizes.finished_strings;

  if (!has_overflowed_) {
    sizes.fixed_bytes = metadata_bytes() + text_.spool.text_bytes_in_memory();
  } else if (shard_.size() > sizes.finished_size) {
    // The rest is taken to be like the start, and then half as much again.
    const double more =
        std::max(static_cast<double>(sizes.strings()) / static_cast<double>(shard_.record_count()),
                 static_cast<double>(sizes.size()) / static_cast<double>(shard_.size()));
    sizes.fixed_bytes = static_cast<u64>(1.5 * more * static_cast<double>(metadata_bytes()));
  } else {
    constexpr u64 usual_bytes_per_record = 64;
    sizes.fixed_bytes += metadata_bytes() + sizes.new_strings * usual_bytes_per_record + sizes.new_size / 16;
  }
  return sizes;
}

}  // namespace psidx::detail
