#include "psidx/index/region_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "api/checked_call.hpp"
#include "api/handle.hpp"
#include "api/region.hpp"
#include "base/format_message.hpp"
#include "io/decoding/list_stream.hpp"
#include "io/regions/feature_reader.hpp"
#include "psidx/error.hpp"
#include "psidx/input/line_reader.hpp"

namespace psidx {
namespace detail {
namespace {

constexpr u64 most_warnings = 10;

/// Passes on the first warnings, and counts them all.
NoticeHandler counting(u64& count, const NoticeHandler& on_notice) {
  return [&count, &on_notice](Severity severity, const Message& notice) {
    if (++count <= most_warnings && on_notice) on_notice(severity, notice);
  };
}

/// `locate` escapes the names that it prints, but other programs write a backslash as it is.
std::optional<u64> record_in_feature(const Collection& collection, std::string_view name) {
  std::optional<u64> record;
  try {
    if (name.find('\\') != std::string_view::npos) record = collection.find(unescape(name));
  } catch (const ArgumentError&) {
    record = std::nullopt;
  }
  return record ? record : collection.find(name);
}

void place_feature(const Collection& collection, const Feature& feature, const Circles& circles,
                   NamedRegion& region) {
  const std::optional<u64> found = record_in_feature(collection, feature.record);
  if (!found) throw UnknownName(feature.record);
  const u64 record = *found;
  const u64 length = collection.length(record);
  const Range span = feature.span;
  const bool reverse = feature.strand == "-";
  if (reverse && collection.content() != Content::dna) {
    throw ArgumentError("the strand is -, but only DNA has a reverse strand");
  }
  if (span.begin >= length && span.end > length) {
    throw ArgumentError(fmt::format("the region starts past the end of '{}', {}", feature.record, length));
  }
  const bool crosses = span.end > length;
  const u64 furthest = crosses ? furthest_end(collection, record, span.begin, circles) : length;
  if (span.end > furthest) {
    if (furthest > length)
      throw ArgumentError(fmt::format("the region ends past the limit for a circle, {}", furthest));
    throw ArgumentError(
        message("the region ends at {}, past the end of '{}', {}; {} lets it cross the origin, and {} goes "
                "on without it",
                span.end, feature.record, length, option("circular", true), option("keep_going", true)));
  }
  const auto part = [&](Range block) {
    const u64 lap = crosses ? block.begin - block.begin % length : 0;
    return Region{record, block.begin - lap, block.end - lap, reverse, block.end - lap > length};
  };
  region.whole = part(span);
  for (const Range block : feature.blocks) region.parts.push_back(part(block));
  if (reverse) std::ranges::reverse(region.parts);
}

/// Runs `place`. If the index lacks the region, throws an ArgumentError, or under `keep_going` warns.
template <class Place>
void try_placing(const Collection& collection, const RegionOptions& options, u64& missing_count,
                 Place place) {
  const auto refuse = [&](const auto& cause) {
    if (!options.keep_going) throw ArgumentError(cause());
    if (++missing_count <= most_warnings && options.on_notice) options.on_notice(Severity::warning, cause());
  };
  try {
    place();
  } catch (const UnknownName& unknown) {
    refuse([&] {
      const std::string index = collection.path().empty() ? "" : collection.path().string() + ": ";
      return index + unknown.describe(collection) +
             (options.keep_going ? "" : message(", and {} goes on without it", option("keep_going", true)));
    });
  } catch (const ArgumentError& error) {
    refuse([&] { return error.message(); });
  }
}

}  // namespace
}  // namespace detail

RegionReader::RegionReader(Index index, RegionOptions options)
    : index_(std::move(index)), options_(std::move(options)) {
  const detail::Collection& collection = detail::Handle::unchecked(index_);
  options_ = detail::with_checks(collection.checker(), options_);
  collection.checker().run([&] {
    for (const std::string& name : options_.circular.names) {
      if (!collection.find(name)) collection.refuse(detail::UnknownName(name).describe(collection));
    }
  });
}

NamedRegion RegionReader::parse(std::string_view text) {
  const detail::Collection& collection = detail::Handle::unchecked(index_);
  NamedRegion region;
  region.title = text;
  collection.checker().run([&] {
    detail::try_placing(collection, options_, missing_count_, [&] {
      region.whole =
          parse_region(collection, text, options_.circular, detail::counting(cut_count_, options_.on_notice));
      region.parts.push_back(region.whole);
    });
  });
  return region;
}

void RegionReader::read_list(const std::string& path, const Handler& take) {
  LineReader lines(path, LineFormat::plain, options_.encoding, options_.on_notice);
  while (const auto line = lines.next()) {
    NamedRegion region;
    try {
      region = parse(*line);
    } catch (const ArgumentError& error) {
      throw InputError(lines.place() + ": " + error.message());
    }
    take(region);
  }
}

void RegionReader::read_features(const std::string& path, const Handler& take) {
  const detail::Collection& collection = detail::Handle::collection(index_);
  detail::FeatureReader features(
      detail::open_list(path, options_.encoding, options_.on_notice), options_.split,
      [&](std::string_view name) { return detail::record_in_feature(collection, name).has_value(); });
  NamedRegion region;
  while (const detail::Feature* const feature = features.next()) {
    region.title =
        fmt::format("{}:{}-{}({})", feature->record, feature->span.begin, feature->span.end, feature->strand);
    region.name = feature->name;
    region.whole = {};
    region.parts.clear();
    try {
      detail::try_placing(collection, options_, missing_count_,
                          [&] { detail::place_feature(collection, *feature, options_.circular, region); });
    } catch (const ArgumentError& error) {
      throw InputError(features.place() + ": " + error.message());
    }
    take(region);
  }
}

void RegionReader::finish() {
  const auto tell = [this](std::uint64_t& count, std::string_view what) {
    if (count > detail::most_warnings && options_.on_notice) {
      options_.on_notice(Severity::warning,
                         fmt::format("{} more regions {}", count - detail::most_warnings, what));
    }
    count = 0;
  };
  tell(cut_count_, "are cut at their records' ends");
  tell(missing_count_, "are not in the index");
}

}  // namespace psidx
