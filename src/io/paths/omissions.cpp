#include "io/paths/omissions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <cstddef>
#include <utility>
#include <vector>

#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// The words before and after "file" or "folder", for each `Omission`.
constexpr auto omission_words = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"hidden ", " (--hidden)"},
    {"", " that git ignores (--no-gitignore)"},
    {"binary ", " (--format bytes)"},
    {"linked ", " (--follow)"},
    {"", " by --include or --exclude"},
    {"", " taken already"},
    {"", " written by psidx, samtools or Spark"},
    {"", " with no contents, such as a broken link or a device"},
});
static_assert(omission_words.size() == static_cast<std::size_t>(Omission::special) + 1);

}  // namespace

void Omissions::add(Omission reason, bool is_folder) {
  Count& count = counts_[reason];
  ++(is_folder ? count.folders : count.files);
}

std::string Omissions::summary() const {
  std::vector<std::string> kinds;
  for (const auto& [reason, count] : counts_) {
    const auto [before, after] = omission_words.at(static_cast<std::size_t>(reason));
    std::vector<std::string> totals;
    for (const auto& [total, noun] : {std::pair(count.files, "file"), std::pair(count.folders, "folder")}) {
      if (total > 0) totals.push_back(fmt::format("{} {}{}{}", total, before, noun, total == 1 ? "" : "s"));
    }
    kinds.push_back(fmt::format("{}{}", fmt::join(totals, " and "), after));
  }
  return fmt::format("left out {}", fmt::join(kinds, ", "));
}

void Omissions::report(const NoticeHandler& on_notice) const {
  if (on_notice && !counts_.empty()) on_notice(Severity::note, summary());
}

void Omissions::refuse(std::string_view place) const {
  throw InputError(fmt::format("{}: no file to index{}", place, counts_.empty() ? "" : "; " + summary()));
}

}  // namespace psidx::detail
