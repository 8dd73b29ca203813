#include "service/queries/region_list.hpp"

#include <algorithm>

namespace psidx::service {
namespace {

constexpr std::size_t parts_per_batch = std::size_t{1} << 15;
constexpr std::size_t title_bytes_per_batch = std::size_t{4} << 20;

}  // namespace

void RegionList::add(const NamedRegion& region, Source source) {
  // A lone region waits for the next, which tells whether it is one of several.
  if (++total_ > 1 && (parts_.size() >= parts_per_batch || title_bytes_ >= title_bytes_per_batch)) flush();
  const auto first = parts_.insert(parts_.end(), region.parts.begin(), region.parts.end());
  Entry& entry = entries_.emplace_back(Entry{region.title, {}, region.whole, source, parts_.size()});
  if (uses_names_ && source == Source::feature) {
    entry.name = region.name;
    entry.title.insert(0, region.name + "::");
  }
  title_bytes_ += entry.title.size();
  if (!reverse_) return;
  std::reverse(first, parts_.end());
  std::for_each(first, parts_.end(), [](Region& part) { part.reverse = !part.reverse; });
  entry.whole.reverse = !entry.whole.reverse;
  // A header keeps its description after the name.
  const std::size_t name_end =
      source == Source::record ? entry.title.find_first_of(" \t", 1) : std::string::npos;
  entry.title.insert(std::min(name_end, entry.title.size()), "/rc");
}

void RegionList::add_records(const SourceChoice& sources) {
  constexpr std::uint64_t records_per_read = 4096;
  NamedRegion region;
  for (const auto& [first, end] : sources.runs(*index_, Grouping::record)) {
    for (std::uint64_t number = first; number < end;) {
      for (Record& record : index_->records(number, std::min(records_per_read, end - number))) {
        region.title = std::move(record.header);
        region.whole = {.record = number++, .start = 0, .end = record.length};
        region.parts.assign(1, region.whole);
        add(region, record.is_line ? Source::line_record : Source::record);
      }
    }
  }
}

void RegionList::flush() {
  consume_(*this);
  parts_.clear();
  entries_.clear();
  title_bytes_ = 0;
}

bool RegionList::ends_in_newline(const Entry& entry) const {
  if (entry.source == Source::record || entry.source == Source::line_record) {
    return entry.source == Source::line_record;
  }
  return total_ > 1 || index_->record(entry.whole.record).is_line;
}

}  // namespace psidx::service
