#include "psidx/index/pattern_checker.hpp"

#include <algorithm>

#include "api/checked_call.hpp"
#include "psidx/index/index.hpp"
#include "search/options/pattern_check.hpp"

namespace psidx {

PatternChecker::PatternChecker(const Index& index, const SearchOptions& options)
    : collection_(index.collection_.unchecked()) {
  detail::ReadChecker& reads = collection_->checker();
  check_ = reads.run([&] {
    return std::make_unique<detail::PatternCheck>(*collection_, detail::with_checks(reads, options));
  });
}

PatternChecker::PatternChecker(PatternChecker&&) noexcept = default;
PatternChecker& PatternChecker::operator=(PatternChecker&&) noexcept = default;
PatternChecker::~PatternChecker() = default;

PatternChecker::Patterns PatternChecker::check(Patterns patterns, Patterns labels, bool are_reads) {
  return collection_->checker().run([&] { return check_->check(patterns, labels, are_reads); });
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

void PatternChecker::report() {
  collection_->checker().run([&] { check_->report(); });
}

}  // namespace psidx
