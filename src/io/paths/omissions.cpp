#include "io/paths/omissions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <string>
#include <utility>
#include <vector>

#include "base/format_message.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

/// The words before and after "file" or "folder", for each `Omission`.
std::pair<std::string_view, Message> omission_words(Omission reason) {
  switch (reason) {
    case Omission::hidden: return {"hidden ", message(" ({})", option("hidden", true))};
    case Omission::ignored: return {"", message(" that git ignores ({})", option("gitignore", false))};
    case Omission::binary: return {"binary ", message(" ({})", option("format", "bytes"))};
    case Omission::link: return {"linked ", message(" ({})", option("follow", true))};
    case Omission::glob: return {"", message(" by {} or {}", option("include"), option("exclude"))};
    case Omission::repeat: return {"", " taken already"};
    case Omission::generated: return {"", " written by psidx, samtools or Spark"};
    case Omission::documentation: return {"", " describing a data set, such as a README"};
    case Omission::special: break;
  }
  return {"", " with no contents, such as a broken link or a device"};
}

}  // namespace

void Omissions::add(Omission reason, bool is_folder) {
  Count& count = counts_[reason];
  ++(is_folder ? count.folders : count.files);
}

Message Omissions::summary() const {
  Message kinds;
  for (const auto& [reason, count] : counts_) {
    const auto [before, after] = omission_words(reason);
    std::vector<std::string> totals;
    for (const auto& [total, noun] : {std::pair(count.files, "file"), std::pair(count.folders, "folder")}) {
      if (total > 0) totals.push_back(fmt::format("{} {}{}{}", total, before, noun, total == 1 ? "" : "s"));
    }
    kinds += fmt::format("{}{}", kinds.empty() ? "" : ", ", fmt::join(totals, " and ")) + after;
  }
  return "left out " + kinds;
}

void Omissions::report(const NoticeHandler& on_notice) const {
  if (on_notice && !counts_.empty()) on_notice(Severity::note, summary());
}

void Omissions::refuse(std::string_view place) const {
  throw InputError(message("{}: no file to index{}", place, counts_.empty() ? Message() : "; " + summary()));
}

}  // namespace psidx::detail
