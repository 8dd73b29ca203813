#include "psidx/index/pattern_checker.hpp"

#include "match/pattern_check.hpp"
#include "psidx/index/index.hpp"

namespace psidx {

PatternChecker::PatternChecker(const Index& index, const SearchOptions& options)
    : collection_(index.collection_), check_(std::make_unique<detail::PatternCheck>(*collection_, options)) {}

PatternChecker::PatternChecker(PatternChecker&&) noexcept = default;
PatternChecker& PatternChecker::operator=(PatternChecker&&) noexcept = default;
PatternChecker::~PatternChecker() = default;

PatternChecker::Patterns PatternChecker::check(Patterns patterns, Patterns labels) {
  return check_->check(patterns, labels);
}

void PatternChecker::report() { check_->report(); }

}  // namespace psidx
