#include "psidx/index/pattern_checker.hpp"

#include <algorithm>

#include "psidx/index/index.hpp"
#include "search/options/pattern_check.hpp"

namespace psidx {

PatternChecker::PatternChecker(const Index& index, const SearchOptions& options)
    : collection_(index.collection_), check_(std::make_unique<detail::PatternCheck>(*collection_, options)) {}

PatternChecker::PatternChecker(PatternChecker&&) noexcept = default;
PatternChecker& PatternChecker::operator=(PatternChecker&&) noexcept = default;
PatternChecker::~PatternChecker() = default;

PatternChecker::Patterns PatternChecker::check(Patterns patterns, Patterns labels, bool are_reads) {
  return check_->check(patterns, labels, are_reads);
}

std::span<const std::uint64_t> PatternChecker::skipped() const { return check_->skipped(); }

std::vector<std::string_view> PatternChecker::without_skipped(Patterns column, std::size_t group_size) const {
  std::vector<std::string_view> kept;
  for (std::size_t i = 0; i < column.size(); ++i) {
    if (!std::ranges::binary_search(skipped(), i / group_size, {},
                                    [&](auto place) { return place / group_size; }))
      kept.push_back(column[i]);
  }
  return kept;
}

void PatternChecker::report() { check_->report(); }

}  // namespace psidx
