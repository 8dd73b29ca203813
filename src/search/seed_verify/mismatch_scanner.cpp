#include <algorithm>

#include "search/seed_verify/site_scanner.hpp"

namespace psidx::detail {
namespace {

class MismatchScanner final : public SiteScanner {
 public:
  MismatchScanner(const Comparer& comparer, const Tolerance& tolerance)
      : comparer_(comparer), budget_(tolerance.errors), longest_bulge_(static_cast<int>(tolerance.bulge)) {}

  void aim(const StrandProbe& probe) override { probe_ = probe; }

  void scan(std::string_view text, u64 start_count, std::vector<Site>& sites) override {
    for (u64 start = 0; start < start_count; ++start) {
      if (mismatches({0, probe_.free.begin}, text.substr(start), 0) > 0) continue;
      for (int bulge = -longest_bulge_; bulge <= longest_bulge_; ++bulge) {
        // The letters on each side of a bulge, and those that it skips.
        if (bulge != 0 && probe_.free.size() < 2 + static_cast<u64>(std::max(0, -bulge))) continue;
        const u64 length = probe_.size() + static_cast<u64>(bulge);
        if (start + length > text.size()) break;
        const u32 errors = errors_of(text.substr(start, length), bulge);
        if (errors <= budget_) sites.push_back({start, length, errors, bulge});
      }
    }
  }

 private:
  /// Of some letters against the start of `text`, or some number above `most`.
  [[nodiscard]] u32 mismatches(Range letters, std::string_view text, u32 most) const {
    if (text.size() < letters.size()) return most + 1;
    return comparer_.mismatches(probe_.bytes.data() + letters.begin, text.data(), letters.size(), most);
  }

  /// For a stretch whose first fixed letters match. Above the budget, it is only a bound.
  [[nodiscard]] u32 errors_of(std::string_view stretch, int bulge) const {
    const Range free = probe_.free;
    const Range tail{free.end, probe_.size()};
    if (mismatches(tail, stretch.substr(stretch.size() - tail.size()), 0) > 0) return budget_ + 1;
    if (bulge == 0) return mismatches(free, stretch.substr(free.begin), budget_);

    // Letters before the bulge line up with the stretch's start, and those after it with its end.
    const auto is_wrong = [&](u64 letter, int shift) -> u32 {
      return comparer_.matches(probe_.bytes[letter], stretch[letter + static_cast<u64>(shift)]) ? 0 : 1;
    };
    const auto skipped = static_cast<u64>(std::max(0, -bulge));
    u32 errors = is_wrong(free.begin, 0);
    for (u64 letter = free.begin + 1 + skipped; letter < free.end; ++letter)
      errors += is_wrong(letter, bulge);
    u32 fewest = errors;
    for (u64 letter = free.begin + 1; letter + skipped + 1 < free.end; ++letter) {
      errors = errors + is_wrong(letter, 0) - is_wrong(letter + skipped, bulge);
      fewest = std::min(fewest, errors);
    }
    return fewest;
  }

  Comparer comparer_;
  u32 budget_;
  int longest_bulge_;
  StrandProbe probe_;
};

}  // namespace

std::unique_ptr<SiteScanner> mismatch_scanner(const Comparer& comparer, const Tolerance& tolerance) {
  return std::make_unique<MismatchScanner>(comparer, tolerance);
}

}  // namespace psidx::detail
