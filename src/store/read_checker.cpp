#include "store/read_checker.hpp"

#include <algorithm>
#include <optional>
#include <string>

#include "psidx/error.hpp"
#include "store/page_checksums.hpp"
#include "store/page_tables.hpp"

namespace psidx::detail {
namespace {

constexpr u64 one_call = u64{1} << 40;

/// The stamp as `ReadChecker::calls_` holds it.
std::optional<u64> short_eviction_stamp() {
  const std::optional<u64> stamp = eviction_stamp(page_check_policy().counters);
  return stamp ? std::optional(*stamp % one_call) : std::nullopt;
}

}  // namespace

PageCheckPolicy& page_check_policy() {
  static PageCheckPolicy policy;
  return policy;
}

/// A file that was not checked whole at opening.
class ReadChecker::WatchedFile {
 public:
  explicit WatchedFile(const StoredFile& file)
      : file_(file),
        faults_({file.data(), file.size()}),
        page_count_(ceil_div(file.body_size(), checked_page_size)),
        checked_pages_(ceil_div(page_count_, 64)) {}

  [[nodiscard]] const std::byte* data() const { return file_.data(); }
  [[nodiscard]] bool is_finished() const { return state_ == State::finished; }

  /// Whether to check so many more pages by themselves would bring the cost up to that of a whole check.
  [[nodiscard]] bool is_cheaper_whole(u64 pages) const {
    return cost_ + std::min(pages, page_count_) * page_check_policy().page_cost >= page_count_;
  }

  /// Returns false if only a whole check will do.
  bool check_present_pages(const PageMap& map) {
    throw_if_damaged();
    if (state_ != State::watched) return false;
    // The first page is read here, so that a system that shows no page at all is not believed.
    static_cast<void>(*static_cast<const volatile std::byte*>(data()));
    const std::optional<std::vector<Range>> present = map.present({data(), file_.body_size()});
    // Another thread that has begun a whole check may have emptied the page tables.
    if (!present || present->empty() || present->front().begin != 0 || state_ != State::watched) return false;

    std::vector<u64> pages;
    for (const Range stretch : *present) {
      for (u64 page = stretch.begin / checked_page_size; page * checked_page_size < stretch.end; ++page) {
        if ((checked_pages_[page / 64] >> (page % 64) & 1) == 0) pages.push_back(page);
      }
    }
    if (is_cheaper_whole(pages.size())) return false;
    cost_ += page_check_policy().look_cost + pages.size() * page_check_policy().page_cost;
    remembering_damage([&] { file_.verify_pages(pages); });
    for (const u64 page : pages) checked_pages_[page / 64] |= u64{1} << (page % 64);
    return true;
  }

  /// Returns whether this call was the one that finished the file.
  bool check_whole() {
    change_state(State::watched, State::unwatched);
    throw_if_damaged();
    faults_.end();
    remembering_damage([&] { file_.verify(); });
    return change_state(State::unwatched, State::finished);
  }

 private:
  enum class State : u8 { watched, unwatched, finished, damaged };

  bool change_state(State from, State to) { return state_.compare_exchange_strong(from, to); }

  template <class Check>
  void remembering_damage(Check check) {
    try {
      check();
    } catch (const FormatError& error) {
      if (!has_found_damage_.exchange(true)) {
        damage_ = error.message();
        state_ = State::damaged;
      }
      throw;
    }
  }

  void throw_if_damaged() const {
    if (state_ == State::damaged) throw FormatError(damage_);
  }

  StoredFile file_;
  SinglePageFaults faults_;
  u64 page_count_;
  /// A bit a page.
  std::vector<std::atomic<u64>> checked_pages_;
  /// Of the checks so far, in pages of a whole check.
  std::atomic<u64> cost_ = 0;
  std::atomic<State> state_ = State::watched;
  std::atomic<bool> has_found_damage_ = false;
  /// Written once, before the state says so.
  Message damage_;
};

ReadChecker::ReadChecker() = default;
ReadChecker::~ReadChecker() = default;

ReadChecker::Call::Call(ReadChecker& checker) : calls_(&checker.calls_) {
  for (u64 calls = *calls_;;) {
    const u64 before = calls < one_call ? short_eviction_stamp().value_or(0) : calls;
    if (calls_->compare_exchange_strong(calls, before + one_call)) return;
  }
}

ReadChecker::Call::~Call() { *calls_ -= one_call; }

void ReadChecker::add(const StoredFile& file) {
  if (!file.is_mapped() || !file.has_page_checksums() || file.size() < page_check_policy().smallest_file)
    return file.verify();
  if (files_.empty()) calls_ = short_eviction_stamp().value_or(0);
  files_.insert(std::ranges::upper_bound(files_, file.data(), {}, &WatchedFile::data),
                std::make_unique<WatchedFile>(file));
  ++unfinished_count_;
}

void ReadChecker::check_reads() {
  if (is_done()) return;
  const PageMap map(page_check_policy().may_scan);
  for (const auto& file : files_) {
    if (!file->is_finished() && !file->check_present_pages(map)) finish(*file);
  }
  // This comes last, since a page may be evicted just before the tables are read.
  if (short_eviction_stamp() != calls_ % one_call) check_whole();
}

void ReadChecker::check_whole() {
  if (is_done()) return;
  for (const auto& file : files_) {
    if (!file->is_finished()) finish(*file);
  }
}

void ReadChecker::verify(const StoredFile& file) {
  WatchedFile* const watched = find(file);
  if (watched == nullptr) return file.verify();
  finish(*watched);
}

void ReadChecker::expect_reads(const StoredFile& file, u64 pages) {
  WatchedFile* const watched = find(file);
  if (watched != nullptr && !watched->is_finished() && watched->is_cheaper_whole(pages)) finish(*watched);
}

ReadChecker::WatchedFile* ReadChecker::find(const StoredFile& file) const {
  const auto found = std::ranges::lower_bound(files_, file.data(), {}, &WatchedFile::data);
  return found != files_.end() && (*found)->data() == file.data() ? found->get() : nullptr;
}

void ReadChecker::finish(WatchedFile& file) {
  if (file.check_whole()) --unfinished_count_;
}

}  // namespace psidx::detail
