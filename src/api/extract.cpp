// The members of Index that give text back.

#include <numeric>

#include "api/checked_call.hpp"
#include "api/handle.hpp"
#include "base/parallel.hpp"
#include "index/records/letters.hpp"
#include "index/shard/unpacker.hpp"
#include "psidx/index/extractor.hpp"
#include "search/context/context.hpp"

namespace psidx {
namespace detail {
namespace {

/// Turns regions into positions, and remembers the last record, since regions often share it.
class RegionPlacer {
 public:
  explicit RegionPlacer(const Collection& collection) : collection_(&collection) {}

  /// Throws ArgumentError for a region that does not exist. That of a circle may pass the record's end.
  Range place(const Region& region) {
    if (shard_ == nullptr || region.record != number_) {
      const Collection::Place place = collection_->place_of(region.record);
      number_ = region.record;
      member_ = place.member;
      shard_ = &collection_->members()[member_].shard;
      record_ = shard_->csa.string(place.record);
    }
    if (region.reverse) collection_->require_strands();
    const bool may_wrap = region.circular && region.start < record_.size() && region.end < max_size;
    if (region.start > region.end || (region.end > record_.size() && !may_wrap)) {
      collection_->refuse("record '" + collection_->name(number_) + "', of length " +
                          std::to_string(record_.size()) + ", has no stretch from " +
                          std::to_string(region.start) + " to " + std::to_string(region.end));
    }
    return {record_.begin + region.start, record_.begin + region.end};
  }

  /// Takes up to `most` positions from the front of what `place` gave, or from its back, and gives where they
  /// lie in the record: no piece crosses a circle's origin.
  Range take_piece(Range& unread, u64 most, bool from_back) const {
    if (unread.empty()) return unread;
    const u64 offset = ((from_back ? unread.end - 1 : unread.begin) - record_.begin) % record_.size();
    const u64 size = std::min({unread.size(), most, from_back ? offset + 1 : record_.size() - offset});
    from_back ? unread.end -= size : unread.begin += size;
    const u64 begin = record_.begin + (from_back ? offset + 1 - size : offset);
    return {begin, begin + size};
  }

  // Of the region last placed.
  [[nodiscard]] const Shard& shard() const { return *shard_; }
  [[nodiscard]] u64 member() const { return member_; }
  [[nodiscard]] Range record() const { return record_; }

 private:
  const Collection* collection_;
  const Shard* shard_ = nullptr;
  u64 member_ = 0;
  u64 number_ = 0;
  Range record_;
};

/// One thread's share of an extraction: pieces of regions, a quarter of a mebibyte or so.
class ExtractJob {
 public:
  struct Piece {
    const Shard* shard;
    Range positions;
    u64 region;
    bool reverse;
    bool is_last;
  };

  void clear() {
    pieces_.clear();
    tables_.clear();
    size_ = 0;
  }
  [[nodiscard]] bool empty() const { return pieces_.empty(); }
  [[nodiscard]] u64 room() const { return pieces_.size() < most_pieces ? most_bytes - size_ : 0; }
  void add(const Piece& piece) {
    pieces_.push_back(piece);
    size_ += piece.positions.size();
  }

  void hold(PsiUnpacker::Lease table) {
    if (table) tables_.push_back(std::move(table));
  }

  void run() {
    bytes_.resize(size_);
    places_.resize(pieces_.size());
    order_.resize(pieces_.size());
    std::iota(order_.begin(), order_.end(), 0);
    const auto shard_of = [&](u64 piece) { return pieces_[piece].shard; };
    if (!std::ranges::is_sorted(order_, {}, shard_of)) std::ranges::sort(order_, {}, shard_of);
    char* next = bytes_.data();
    for (std::span<const u64> rest = order_; !rest.empty(); rest = rest.subspan(stretches_.size())) {
      char* const first = next;
      stretches_.clear();
      for (const u64 piece : std::ranges::equal_range(rest, shard_of(rest[0]), {}, shard_of)) {
        stretches_.push_back(pieces_[piece].positions);
        places_[piece] = {next, stretches_.back().size()};
        next += stretches_.back().size();
      }
      shard_of(rest[0])->extract(stretches_, {first, next});
    }
    for (u64 piece = 0; piece < pieces_.size(); ++piece) {
      if (pieces_[piece].reverse) reverse_complement(places_[piece]);
    }
  }

  void deliver(const Index::PieceHandler& handler) const {
    for (u64 i = 0; i < pieces_.size(); ++i) {
      handler(pieces_[i].region, {places_[i].data(), places_[i].size()}, pieces_[i].is_last);
    }
  }

 private:
  static constexpr u64 most_bytes = u64{1} << 18;
  static constexpr u64 most_pieces = u64{1} << 12;

  std::vector<Piece> pieces_;
  std::vector<PsiUnpacker::Lease> tables_;
  u64 size_ = 0;
  std::vector<char> bytes_;
  std::vector<std::span<char>> places_;
  /// The pieces by shard, since each shard takes a batch of its own.
  std::vector<u64> order_;
  std::vector<Range> stretches_;
};

/// Tells the unpacker of the regions that exist, and returns whether they take the shards in order.
bool expect_regions(const Collection& collection, std::span<const Region> regions, PsiUnpacker& unpacker) {
  bool are_in_order = true;
  u64 member = 0;
  Range records;
  u64 count = 0;
  u64 symbols = 0;
  for (const Region& region : regions) {
    if (region.record >= collection.record_count() || region.start > region.end) break;
    if (region.record - records.begin >= records.size()) {
      unpacker.expect(member, std::exchange(count, 0), std::exchange(symbols, 0));
      const u64 last_member = std::exchange(member, collection.place_of(region.record).member);
      are_in_order = are_in_order && member >= last_member;
      const Collection::Member& holder = collection.members()[member];
      records = {holder.first_record, holder.first_record + holder.shard.record_count()};
    }
    ++count;
    symbols += std::min(region.end - region.start, max_size);
  }
  unpacker.expect(member, count, symbols);
  return are_in_order;
}

void extract_regions(const Collection& collection, std::span<const Region> regions,
                     const Index::PieceHandler& handler, PsiUnpacker& unpacker, unsigned threads) {
  const bool are_in_order = expect_regions(collection, regions, unpacker);
  RegionPlacer placer(collection);
  u64 next = 0;
  Range unread;
  const auto prepare = [&](ExtractJob& job) {
    for (job.clear(); job.room() > 0 && next < regions.size(); next += unread.empty() ? 1 : 0) {
      const u64 last_member = placer.member();
      if (unread.empty()) unread = placer.place(regions[next]);
      if (const u64 member = placer.member(); job.empty() || member != last_member)
        job.hold(are_in_order ? unpacker.move_on_to(member) : unpacker.prepare(member));
      const bool reverse = regions[next].reverse;
      const Range piece = placer.take_piece(unread, job.room(), reverse);
      job.add({&placer.shard(), piece, next, reverse, unread.empty()});
    }
    return !job.empty();
  };
  run_in_order<ExtractJob>(
      threads, prepare, [](ExtractJob& job) { job.run(); },
      [&](const ExtractJob& job) { job.deliver(handler); });
}

void expect_extraction(const Collection& collection, std::span<const Region> regions) {
  // An item of work is two dozen pages. A walk reads one for each symbol, and a copy of the text far fewer.
  const u64 symbols_per_item = collection.members().front().shard.has_copy() ? 100'000 : 24;
  u64 items = 0;
  for (const Region& region : regions) {
    const u64 symbols = std::max(region.start, region.end) - region.start;
    items = std::min(items + 1 + symbols / symbols_per_item, max_size);
  }
  collection.expect_work(items);
}

}  // namespace
}  // namespace detail

struct Extractor::Impl {
  Index index;
  unsigned threads;
  detail::PsiUnpacker unpacker;
};

Extractor::Extractor(const Index& index, unsigned threads)
    : impl_(std::make_unique<Impl>(Impl{index, threads, {detail::Handle::unchecked(index), threads}})) {}
Extractor::Extractor(Extractor&& other) noexcept = default;
Extractor& Extractor::operator=(Extractor&& other) noexcept = default;
Extractor::~Extractor() = default;

void Extractor::expect_all() {
  const auto members = detail::Handle::collection(impl_->index).members();
  for (std::size_t member = 0; member < members.size(); ++member)
    impl_->unpacker.expect(member, 0, members[member].shard.symbol_count());
}

void Extractor::extract_many(std::span<const Region> regions, const Index::PieceHandler& handler) {
  const auto extract = [&](const Index& index, const Index::PieceHandler& take) {
    detail::extract_regions(detail::Handle::collection(index), regions, take, impl_->unpacker,
                            impl_->threads);
  };
  if (!detail::needs_check(impl_->index)) return extract(impl_->index, handler);
  detail::expect_extraction(detail::Handle::unchecked(impl_->index), regions);
  detail::checked_call(impl_->index, extract, handler);
}

void Index::extract_many(std::span<const Region> regions, const PieceHandler& handler,
                         unsigned threads) const {
  if (detail::needs_check(*this)) return Extractor(*this, threads).extract_many(regions, handler);
  detail::PsiUnpacker unpacker(*collection_, threads);
  detail::extract_regions(*collection_, regions, handler, unpacker, threads);
}

std::string Index::extract(const Region& region) const {
  if (detail::needs_check(*this)) {
    detail::expect_extraction(*collection_.unchecked(), {&region, 1});
    return detail::checked_call(*this, [&](const Index& index) { return index.extract(region); });
  }
  std::string bytes;
  bytes.reserve(detail::RegionPlacer(*collection_).place(region).size());
  extract_many({&region, 1},
               [&](std::size_t /*region*/, std::string_view piece, bool /*is_last*/) { bytes += piece; });
  return bytes;
}

Context Index::context(const Hit& hit, Flanks flanks) const {
  detail::RegionPlacer placer(*collection_);
  const detail::Range match = placer.place({hit.record, hit.start, hit.end, hit.strand == '-'});
  const detail::Window window(placer.record(), match, hit.strand == '-', flanks);
  std::string bytes(window.whole.size(), '\0');
  detail::read_windows(placer.shard(), {&window, 1}, bytes);
  const ContextView parts = window.split(bytes.data());
  return {std::string(parts.left), std::string(parts.match), std::string(parts.right)};
}

}  // namespace psidx
