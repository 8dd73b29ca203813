// Edit distance in three stages. Myers's bit vectors (JACM 1999) tell at which starts the probe's first 64
// letters match. From each of these, Landau and Vishkin's diagonals (1989) give every end and its distance.
// Of all those stretches, the best at each site is kept.

#include <algorithm>
#include <tuple>

#include "search/backtracking/search_plan.hpp"
#include "search/seed_verify/site_scanner.hpp"

namespace psidx::detail {
namespace {

class EditScanner final : public SiteScanner {
 public:
  EditScanner(const Comparer& comparer, u32 budget) : comparer_(comparer), budget_(budget) {}

  void aim(const StrandProbe& probe) override {
    probe_ = probe.bytes;
    head_size_ = std::min<u64>(probe_.size(), 64);
    head_matches_.assign(comparer_.alphabet().size(), 0);
    for (u64 i = 0; i < head_size_; ++i) {
      const LetterTable::Letter& letter = comparer_[probe_[head_size_ - 1 - i]];
      if (letter.symbol_count == 1) head_matches_[letter.symbols[0]] |= u64{1} << i;
      for (Symbol symbol = 1; letter.symbol_count > 1 && symbol < head_matches_.size(); ++symbol) {
        head_matches_[symbol] |= u64{letter.matches[symbol] ? 1U : 0U} << i;
      }
    }
  }

  void scan(std::string_view text, u64 start_count, std::vector<Site>& sites) override {
    stretches_.clear();
    for_each_likely_start(text, start_count, [&](u64 start) { add_stretches(text, start); });
    if (!stretches_.empty()) choose(start_count, sites);
  }

  /// Rivals start or end within the budget, and their lengths differ by at most twice that.
  [[nodiscard]] u64 rivalry() const override { return 3 * u64{budget_}; }
  /// Along a chain of rivals, each has a better rank than the last, and there are only so many ranks.
  [[nodiscard]] u64 influence() const override { return rivalry() * (budget_ + 1) * (budget_ + 2); }

 private:
  struct Stretch {
    u64 start = 0;
    u64 length = 0;
    u32 edits = 0;
    /// The lower, the better.
    u32 rank = 0;
  };

  /// Reads the text backward, so that the score at each position is that of the best stretch that starts
  /// there.
  template <class Take>
  void for_each_likely_start(std::string_view text, u64 start_count, Take take) const {
    const u64 last_letter = head_size_ - 1;
    u64 rises = ~u64{0};
    u64 falls = 0;
    u64 score = head_size_;
    for (u64 start = std::min<u64>(text.size(), start_count + head_size_ + budget_); start-- > 0;) {
      const u64 equal = head_matches_[comparer_.alphabet().symbol(text[start])];
      const u64 level = (((equal & rises) + rises) ^ rises) | equal | falls;
      const u64 gains = falls | ~(level | rises);
      const u64 losses = rises & level;
      score = score + (gains >> last_letter & 1) - (losses >> last_letter & 1);
      rises = losses << 1 | ~(level | gains << 1);
      falls = gains << 1 & level;
      if (score <= budget_ && start < start_count) take(start);
    }
  }

  void add_stretches(std::string_view whole_text, u64 start) {
    using Index = std::int64_t;
    const std::string_view text = whole_text.substr(start);
    const Index size = std::ssize(probe_);
    // For each diagonal, or excess of text over letters, how many letters the edits so far can cover.
    constexpr Index unreached = -2 * Index{max_budget} - 2;
    std::array<Index, 2 * max_budget + 3> diagonals{};
    diagonals.fill(unreached);
    Index* const covered = &diagonals[max_budget + 1];
    covered[0] = -1;
    for (Index edits = 0; edits <= budget_; ++edits) {
      Index below = unreached;
      for (Index excess = std::max(-edits, -size); excess <= std::min(edits, std::ssize(text)); ++excess) {
        const Index before = covered[excess];
        const Index most = std::min(size, std::ssize(text) - excess);
        Index letters =
            std::min(most, std::max({before + 1, std::exchange(below, before), covered[excess + 1] + 1}));
        if (before == size) continue;
        letters += static_cast<Index>(comparer_.matching_run(
            probe_.data() + letters, text.data() + (letters + excess), static_cast<u64>(most - letters)));
        covered[excess] = letters;
        if (letters == size && size + excess > 0) add_stretch(text, start, static_cast<u32>(edits), excess);
      }
    }
  }

  void add_stretch(std::string_view text, u64 start, u32 edits, std::int64_t excess) {
    const bool has_no_gap =
        excess == 0 && comparer_.mismatches(probe_.data(), text.data(), probe_.size(), edits) == edits;
    const auto by_length = static_cast<u32>(2 * std::abs(excess) + (excess >= 0 ? 1 : 0));
    stretches_.push_back({start, probe_.size() + static_cast<u64>(excess), edits,
                          edits * (2 * max_budget + 2) + (has_no_gap ? 0 : by_length)});
  }

  [[nodiscard]] bool displaces(const Stretch& site, const Stretch& other) const {
    const auto distance = [](u64 one, u64 two) { return std::max(one, two) - std::min(one, two); };
    const u64 site_end = site.start + site.length;
    const u64 other_end = other.start + other.length;
    return site.rank < other.rank && site.start < other_end && other.start < site_end &&
           std::min(distance(site.start, other.start), distance(site_end, other_end)) <=
               (site.edits < other.edits ? budget_ : site.edits);
  }

  /// Takes the stretches from the best to the worst. A start has at most one site, which displaces the rest.
  void choose(u64 start_count, std::vector<Site>& sites) {
    std::ranges::sort(stretches_, {}, &Stretch::rank);
    site_at_.assign(start_count, nullptr);
    for (const Stretch& stretch : stretches_) {
      const u64 first = stretch.start - std::min(stretch.start, rivalry());
      const auto rivals =
          std::span(site_at_).subspan(first, std::min(start_count, stretch.start + rivalry() + 1) - first);
      if (std::ranges::none_of(
              rivals, [&](const Stretch* site) { return site != nullptr && displaces(*site, stretch); })) {
        site_at_[stretch.start] = &stretch;
      }
    }
    for (const Stretch* site : site_at_) {
      if (site != nullptr) sites.push_back({site->start, site->length, site->edits, 0});
    }
  }

  Comparer comparer_;
  u32 budget_;
  std::string_view probe_;
  u64 head_size_ = 0;
  /// For each symbol, the letters of the probe's head that match it, from the last.
  std::vector<u64> head_matches_;
  std::vector<Stretch> stretches_;
  std::vector<const Stretch*> site_at_;
};

}  // namespace

std::unique_ptr<SiteScanner> edit_scanner(const Comparer& comparer, u32 budget) {
  return std::make_unique<EditScanner>(comparer, budget);
}

}  // namespace psidx::detail
