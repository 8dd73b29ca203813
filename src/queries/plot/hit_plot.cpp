#include "psidx/search/hit_plot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "api/handle.hpp"
#include "base/word.hpp"
#include "queries/plot/hit_density.hpp"
#include "queries/plot/style.hpp"

namespace psidx {
namespace detail {
namespace {

constexpr double page_width = 1200;
constexpr double track_left = 230;
constexpr double track_width = 870;
constexpr u64 most_bins = 400;
constexpr u64 most_ticks = 10;
/// Up to so many records get a track each: the human chromosomes do. Of more, the best few do.
constexpr u64 most_tracks = 25;
constexpr u64 best_tracks = 12;

constexpr std::array<std::string_view, 2> grounds{"#f0f3f6", "#dfe5eb"};
/// Okabe and Ito's blue and vermilion, which the colour-blind can tell apart.
constexpr std::array<std::string_view, 2> strand_colours{"#0072b2", "#d55e00"};

constexpr Svg::Font name_font{12, ink, Svg::Anchor::end, false};
constexpr Svg::Font count_font{12, faint_ink, Svg::Anchor::end, false};
constexpr Svg::Font tick_font{11, faint_ink, Svg::Anchor::middle, false};

/// The least of 1, 2, 5, 10, 20... that is `least` or more.
u64 round_step(u64 least) {
  for (u64 power = 1;; power *= 10) {
    for (const u64 digit : {1, 2, 5}) {
      if (digit * power >= least) return digit * power;
    }
  }
}

/// The records from `first` up to `end`, end to end.
struct Track {
  u64 first = 0;
  u64 end = 0;
  u64 hits = 0;
};

/// Draws from the top down.
class Picture {
 public:
  Picture(const Index& index, const HitDensity& density, std::string_view noun, bool has_strands)
      : index_(index), density_(density), noun_(noun), has_strands_(has_strands) {}

  std::string draw(std::string_view title) && {
    const u64 records = density_.record_count();
    std::vector<Track> tracks;
    u64 hits = 0;
    u64 records_hit = 0;
    for (u64 record = 0; record < records; ++record) {
      const u64 count = density_.hit_count(record);
      hits += count;
      records_hit += count > 0 ? 1 : 0;
      if (count > 0 || records <= most_tracks) tracks.push_back({record, record + 1, count});
    }
    draw_heading(title, records == 1 ? counted(hits, noun_)
                                     : fmt::format("{} in {} of {}", counted(hits, noun_),
                                                   with_commas(records_hit), counted(records, "record")));
    if (records > most_tracks) {
      draw_panel("All records, end to end", std::array{Track{0, records, hits}});
      std::ranges::stable_sort(tracks, std::greater{}, &Track::hits);
      tracks.resize(std::min<u64>(tracks.size(), best_tracks));
    }
    if (!tracks.empty())
      draw_panel(records > most_tracks ? fmt::format("The records with the most {}s", noun_) : "By position",
                 tracks);
    return svg_.document(page_width, top_);
  }

 private:
  void draw_heading(std::string_view title, std::string_view summary) {
    svg_.text(margin, 32, title, heading_font, page_width - 2 * margin);
    svg_.text(margin, 54, summary, caption_font, track_width);
    if (has_strands_) {
      for (const u64 strand : {0, 1}) {
        const double x = page_width - 200 + 95 * static_cast<double>(strand);
        svg_.rectangle(x, 44, 11, 11, strand_colours[strand]);
        svg_.text(x + 16, 54, strand == 0 ? "+ strand" : "\u2212 strand", caption_font, 90);
      }
    }
    top_ = 74;
  }

  /// Tracks that share both scales.
  void draw_panel(std::string_view caption, std::span<const Track> tracks) {
    u64 longest = 1;
    for (const Track& track : tracks) longest = std::max(longest, length(track));
    scale_ = track_width / static_cast<double>(longest);
    bin_width_ = density_.cell_width() * round_step(ceil_div(longest, most_bins * density_.cell_width()));
    track_height_ = std::clamp(std::floor(240.0 / static_cast<double>(tracks.size())) * 2, 34.0, 200.0);

    std::vector<std::vector<StrandCounts>> bins;
    tallest_ = 0;
    for (const Track& track : tracks) {
      bins.push_back(density_.bins(track.first, track.end, bin_width_));
      for (const StrandCounts& bin : bins.back()) tallest_ = std::max({tallest_, bin[0], bin[1]});
    }
    std::string scales = fmt::format("{}: bins of {}", caption, position_label(bin_width_));
    if (tallest_ > 0) scales += fmt::format("; the tallest bar is {}", counted(tallest_, noun_));
    svg_.text(track_left, top_ + 14, scales, caption_font, track_width);
    svg_.text(page_width - margin, top_ + 14, fmt::format("{}s", noun_), count_font, track_left);
    top_ += 24;
    std::vector<std::string> names;
    for (const Track& track : tracks) {
      names.push_back(track.end == track.first + 1 ? index_.name(track.first)
                                                   : counted(track.end - track.first, "record"));
    }
    names = Svg::distinct_labels(names, name_font, track_left - margin);
    for (std::size_t i = 0; i < tracks.size(); ++i) draw_track(tracks[i], names[i], bins[i]);
    draw_axis(longest);
  }

  void draw_track(const Track& track, std::string_view name, std::span<const StrandCounts> bins) {
    const double middle = top_ + track_height_ / 2;
    svg_.text(track_left - 10, middle + 4, name, name_font, track_left - margin);
    svg_.text(page_width - margin, middle + 4, with_commas(track.hits), count_font, track_left);
    draw_ground(track);

    const double reach = has_strands_ ? track_height_ / 2 : track_height_;
    for (u64 bin = 0; bin < bins.size(); ++bin) {
      const double left = x_of(bin * bin_width_);
      const double width = x_of(std::min((bin + 1) * bin_width_, length(track))) - left;
      for (const u64 strand : {0, 1}) {
        if (bins[bin][strand] == 0) continue;
        // A lone hit beside a peak must still show.
        const double height = std::max(
            2.0, std::round(reach * static_cast<double>(bins[bin][strand]) / static_cast<double>(tallest_)));
        svg_.rectangle(left, strand == 0 ? top_ + reach - height : top_ + reach, std::max(2.0, width), height,
                       strand_colours[strand]);
      }
    }
    top_ += track_height_ + 6;
  }

  /// Sets off, by turns, the records that are wide enough to see.
  void draw_ground(const Track& track) {
    svg_.rectangle(track_left, top_, std::max(2.0, x_of(length(track)) - track_left), track_height_,
                   grounds[0]);
    bool is_dark = false;
    for (u64 record = track.first + 1; record < track.end; ++record) {
      const double width = std::round(scale_ * static_cast<double>(density_.length(record)));
      is_dark = !is_dark && width >= 4;
      if (is_dark)
        svg_.rectangle(x_of(density_.start(record) - density_.start(track.first)), top_, width, track_height_,
                       grounds[1]);
    }
  }

  void draw_axis(u64 longest) {
    svg_.rectangle(track_left, top_, track_width, 1, faint_ink);
    const u64 step = round_step(ceil_div(longest, most_ticks));
    for (u64 position = 0; position <= longest; position += step) {
      svg_.rectangle(x_of(position), top_, 1, 5, faint_ink);
      svg_.text(x_of(position), top_ + 18, position == 0 ? "0" : position_label(position), tick_font,
                track_width / most_ticks);
    }
    top_ += 38;
  }

  [[nodiscard]] u64 length(const Track& track) const {
    return density_.start(track.end) - density_.start(track.first);
  }
  [[nodiscard]] double x_of(u64 position) const {
    return track_left + std::round(scale_ * static_cast<double>(position));
  }

  [[nodiscard]] std::string position_label(u64 position) const {
    using Units = std::array<std::string_view, 5>;
    const Units units = index_.content() == Content::dna       ? Units{"bp", "kb", "Mb", "Gb", "Tb"}
                        : index_.content() == Content::protein ? Units{"aa", "k aa", "M aa", "G aa", "T aa"}
                                                               : Units{"B", "kB", "MB", "GB", "TB"};
    auto value = static_cast<double>(position);
    std::size_t unit = 0;
    for (; value >= 1000 && unit + 1 < units.size(); value /= 1000) ++unit;
    return fmt::format("{:g} {}", value, units[unit]);
  }

  const Index& index_;
  const HitDensity& density_;
  std::string_view noun_;
  bool has_strands_;
  Svg svg_;
  double top_ = 0;

  // The current panel.
  double scale_ = 1;
  u64 bin_width_ = 1;
  u64 tallest_ = 0;
  double track_height_ = 0;
};

}  // namespace
}  // namespace detail

struct HitPlot::Impl {
  Index index;
  detail::HitDensity density;
  std::string noun;
  bool has_strands = false;
};

HitPlot::HitPlot(const Index& index)
    : impl_(std::make_unique<Impl>(
          Impl{index, detail::HitDensity(index), "hit", index.content() == Content::dna})) {}
HitPlot::HitPlot(const Index& index, std::string noun)
    : impl_(std::make_unique<Impl>(Impl{index, detail::HitDensity(index), std::move(noun)})) {}
HitPlot::HitPlot(HitPlot&&) noexcept = default;
HitPlot& HitPlot::operator=(HitPlot&&) noexcept = default;
HitPlot::~HitPlot() = default;

void HitPlot::add(std::span<const Hit> hits) {
  for (const Hit& hit : hits) impl_->density.add(hit);
}

void HitPlot::cover(const Region& region) { impl_->density.cover(region); }

std::string HitPlot::svg(std::string_view title) const {
  return detail::Picture(impl_->index, impl_->density, impl_->noun, impl_->has_strands).draw(title);
}

void HitPlot::save(const std::filesystem::path& path, std::string_view title) const {
  detail::plot_output(path, detail::paths_of(impl_->index)).write(svg(title));
}

void check_plot_output(const std::filesystem::path& path) { detail::plot_output(path, {}); }

}  // namespace psidx
