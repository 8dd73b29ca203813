#include "region_list.hpp"

#include <fmt/core.h>

#include "psidx/error.hpp"

namespace psidx::cli {
namespace {

constexpr std::size_t regions_per_batch = std::size_t{1} << 15;
constexpr std::size_t title_bytes_per_batch = std::size_t{4} << 20;

}  // namespace

RegionList::RegionList(const Index& index, bool reverse, const Console& console, Consumer consume)
    : index_(&index),
      reverse_(reverse),
      console_(&console),
      consume_(std::move(consume)),
      on_cut_([this](Severity /*severity*/, std::string_view message) {
        if (++cut_count_ <= most_warnings) console_->warn(message);
      }) {}

void RegionList::add_typed(std::string_view text) { add(index_->region(text, on_cut_), text, Source::typed); }

void RegionList::add_lines(const std::string& path, LineFormat format, const std::string& encoding) {
  LineReader lines(path, format, encoding, console_->notices());
  while (const auto line = lines.next()) {
    flush_if_full();
    try {
      format == LineFormat::bed ? add_bed_line(*line) : add_typed(*line);
    } catch (const ArgumentError& error) {
      throw InputError(lines.place() + ": " + error.what());
    }
  }
}

std::uint64_t RegionList::bed_record(std::string_view name) const {
  try {
    if (const auto record = index_->find_record(unescape(name))) return *record;
  } catch (const ArgumentError&) {  // NOLINT(bugprone-empty-catch): other programs write a backslash as it is
  }
  if (const auto record = index_->find_record(name)) return *record;
  throw ArgumentError(fmt::format("no record is named '{}'; 'psidx records' lists the names", name));
}

void RegionList::add_bed_line(std::string_view line) {
  const auto [name, start, end, strand] = parse_bed(line);
  const std::uint64_t record = bed_record(name);
  const std::uint64_t length = index_->length(record);
  if (!(strand.empty() || strand == "+" || strand == "-" || strand == ".")) {
    throw ArgumentError(fmt::format("the strand is '{}', not +, - or a dot", strand));
  }
  if (strand == "-" && index_->content() != Content::dna) {
    throw ArgumentError("the strand is -, but only DNA has a reverse strand");
  }
  if (end < start) throw ArgumentError("the region ends before it starts");
  if (start >= length && end > length) {
    throw ArgumentError(fmt::format("the region starts past the end of '{}', {}", name, length));
  }
  const std::string title = fmt::format("{}:{}-{}({})", name, start, end, strand);
  if (end > length) {
    on_cut_(Severity::warning, fmt::format("region '{}' is cut at the record's end, {}", title, length));
  }
  add({record, start, std::min(end, length), strand == "-"}, title, Source::bed);
}

void RegionList::add_every_record() {
  constexpr std::uint64_t records_per_read = 4096;
  for (std::uint64_t number = 0; number < index_->record_count();) {
    for (const Record& record : index_->records(number, records_per_read)) {
      flush_if_full();
      add({.record = number++, .start = 0, .end = record.length}, record.header,
          record.is_line ? Source::line_record : Source::record);
    }
  }
}

void RegionList::add(Region region, std::string_view title, Source source) {
  region.reverse = region.reverse != reverse_;
  regions_.push_back(region);
  titles_ += title;
  if (reverse_) {
    // A header keeps its description after the name.
    const std::size_t name_end = source == Source::record ? title.find_first_of(" \t", 1) : title.size();
    titles_.insert(titles_.size() - title.size() + std::min(name_end, title.size()), "/rc");
  }
  entries_.push_back({titles_.size(), source});
  ++total_;
}

void RegionList::flush_if_full() {
  // A lone region waits for the next, which tells whether it is one of several.
  if (regions_.size() >= regions_per_batch || (titles_.size() >= title_bytes_per_batch && total_ > 1))
    flush();
}

void RegionList::flush() {
  consume_(*this);
  regions_.clear();
  entries_.clear();
  titles_.clear();
}

void RegionList::finish() {
  flush();
  if (cut_count_ > most_warnings) {
    console_->warn(fmt::format("{} more regions are cut at their records' ends", cut_count_ - most_warnings));
  }
}

std::string_view RegionList::title(std::size_t i) const {
  const std::size_t begin = i == 0 ? 0 : entries_[i - 1].title_end;
  return std::string_view(titles_).substr(begin, entries_[i].title_end - begin);
}

bool RegionList::ends_in_newline(std::size_t i) const {
  if (entries_[i].source == Source::record || entries_[i].source == Source::line_record) {
    return entries_[i].source == Source::line_record;
  }
  return total_ > 1 || index_->record(regions_[i].record).is_line;
}

}  // namespace psidx::cli
