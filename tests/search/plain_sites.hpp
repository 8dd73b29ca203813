/// The oracle for edits, guides and circles: every stretch against every pattern, by the definitions.
#pragma once

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>

#include "support/samples.hpp"

namespace psidx::test {

inline bool covers(char code, char letter) {
  static const std::map<char, std::string> bases{{'A', "A"},   {'C', "C"},   {'G', "G"},
                                                 {'T', "T"},   {'R', "AG"},  {'Y', "CT"},
                                                 {'B', "CGT"}, {'V', "ACG"}, {'N', "ACGT"}};
  return code == letter || std::ranges::includes(bases.at(code), bases.at(letter));
}

/// `size` letters of a record from `start` on, or fewer if it is no circle and ends.
inline std::string stretch_of(const std::string& record, bool is_circle, std::size_t start,
                              std::size_t size) {
  if (!is_circle) return record.substr(start, size);
  std::string letters;
  for (; letters.size() < size; ++start) letters += record[start % record.size()];
  return letters;
}

class PlainSites {
 public:
  PlainSites(Content content, SearchOptions options) : content_(content), options_(std::move(options)) {}

  [[nodiscard]] std::vector<Hit> hits(const std::vector<std::string>& records,
                                      const std::vector<std::string>& patterns) const {
    std::vector<Hit> all;
    for (std::size_t pattern = 0; pattern < patterns.size(); ++pattern) {
      std::vector<Hit> found;
      for (std::size_t record = 0; record < records.size(); ++record) {
        for (const char strand : std::string_view(content_ == Content::dna ? "+-" : ".")) {
          if (options_.strand == (strand == '-' ? Strand::forward : Strand::reverse)) continue;
          const Place place{records[record],
                            options_.circular.contains("r" + std::to_string(record)),
                            patterns[pattern],
                            {.pattern = pattern, .record = record, .strand = strand}};
          const std::vector<Hit> more = options_.edits > 0 ? edit_sites(place) : mismatch_sites(place);
          found.insert(found.end(), more.begin(), more.end());
        }
      }
      const auto differences = [](const Hit& hit) {
        return hit.mismatches + static_cast<unsigned>(std::abs(hit.bulge));
      };
      if (options_.best && !found.empty()) {
        const unsigned fewest = differences(std::ranges::min(found, {}, differences));
        std::erase_if(found, [&](const Hit& hit) { return differences(hit) > fewest; });
      }
      std::ranges::sort(found, {}, [](const Hit& hit) {
        return std::tuple(hit.record, hit.start, hit.strand, hit.mismatches, hit.end);
      });
      all.insert(all.end(), found.begin(), found.end());
    }
    return all;
  }

 private:
  struct Place {
    const std::string& text;
    bool is_circle;
    const std::string& pattern;
    Hit blank;

    [[nodiscard]] Hit hit(std::size_t start, std::size_t size, unsigned errors, int bulge = 0) const {
      return {blank.pattern,
              blank.record,
              start,
              start + size,
              errors,
              blank.strand,
              static_cast<std::int16_t>(bulge)};
    }
  };

  [[nodiscard]] unsigned cost(char letter, char in_text) const {
    return letter == in_text || (options_.iupac != false && covers(letter, in_text)) ? 0 : 1;
  }
  [[nodiscard]] unsigned hamming(std::string_view letters, std::string_view text) const {
    unsigned count = 0;
    for (std::size_t i = 0; i < letters.size(); ++i) count += cost(letters[i], text[i]);
    return count;
  }

  /// Of a guide against the DNA that it pairs with, at the best place for the bulge.
  [[nodiscard]] unsigned with_bulge(const std::string& guide, const std::string& target, int bulge) const {
    if (bulge == 0) return hamming(guide, target);
    const auto size = static_cast<std::size_t>(std::abs(bulge));
    unsigned fewest = UINT32_MAX;
    for (std::size_t at = 1; at < std::min(guide.size(), target.size()); ++at) {
      fewest = std::min(fewest, bulge > 0 ? hamming(guide, std::string(target).erase(at, size))
                                          : hamming(std::string(guide).erase(at, size), target));
    }
    return fewest;
  }

  [[nodiscard]] std::vector<Hit> mismatch_sites(const Place& place) const {
    const std::string& pam = options_.pam;
    const auto most = static_cast<int>(options_.bulges);
    std::vector<Hit> sites;
    for (int bulge = std::max(-most, 1 - static_cast<int>(place.pattern.size())); bulge <= most; ++bulge) {
      const std::size_t size = place.pattern.size() + pam.size() + static_cast<std::size_t>(bulge);
      for (std::size_t start = 0; start < place.text.size(); ++start) {
        std::string site = stretch_of(place.text, place.is_circle, start, size);
        if (site.size() < size) break;
        if (place.blank.strand == '-') site = reverse_complement_of(site);
        const std::size_t pam_at = options_.pam_side == PamSide::five_prime ? 0 : size - pam.size();
        if (!std::ranges::equal(pam, site.substr(pam_at, pam.size()), covers)) continue;
        const unsigned errors = with_bulge(place.pattern, site.erase(pam_at, pam.size()), bulge);
        if (errors <= options_.mismatches) sites.push_back(place.hit(start, size, errors, bulge));
      }
    }
    return sites;
  }

  /// The edit distance from `letters` to each prefix of `text`.
  [[nodiscard]] std::vector<unsigned> distances(std::string_view letters, std::string_view text) const {
    std::vector<unsigned> row(text.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    unsigned* const cells = row.data();
    for (const char letter : letters) {
      unsigned diagonal = cells[0]++;
      unsigned least = cells[0];
      for (std::size_t j = 1; j <= text.size(); ++j) {
        const unsigned best =
            std::min(std::min(cells[j], cells[j - 1]) + 1, diagonal + cost(letter, text[j - 1]));
        diagonal = cells[j];
        cells[j] = best;
        least = std::min(least, best);
      }
      if (least > options_.edits) return {};
    }
    return row;
  }

  [[nodiscard]] std::vector<Hit> edit_sites(const Place& place) const {
    const std::string sought =
        place.blank.strand == '-' ? reverse_complement_of(place.pattern) : place.pattern;
    using Rank = std::tuple<unsigned, bool, long, std::size_t>;
    std::multimap<Rank, Hit> stretches;
    for (std::size_t start = 0; start < place.text.size(); ++start) {
      const std::string text = stretch_of(place.text, place.is_circle, start, sought.size() + options_.edits);
      const std::vector<unsigned> edits = distances(sought, text);
      for (std::size_t size = 1; size < edits.size(); ++size) {
        if (edits[size] > options_.edits) continue;
        const bool has_gap = size != sought.size() || hamming(sought, text) > edits[size];
        stretches.emplace(
            Rank{edits[size], has_gap, std::abs(static_cast<long>(size) - std::ssize(sought)), size},
            place.hit(start, size, edits[size]));
      }
    }
    std::vector<Hit> sites;
    std::size_t better = 0;
    Rank last{};
    for (const auto& [rank, stretch] : stretches) {
      if (std::exchange(last, rank) != rank) better = sites.size();
      const Hit other = stretch;
      if (std::ranges::none_of(std::span(sites).first(better),
                               [&](const Hit& site) { return displaces(place, site, other); })) {
        sites.push_back(other);
      }
    }
    return sites;
  }

  [[nodiscard]] bool displaces(const Place& place, const Hit& site, const Hit& other) const {
    const long near = site.mismatches < other.mismatches ? options_.edits : site.mismatches;
    const long turn = std::ssize(place.text);
    const long turns = place.is_circle ? 1 + 3 * near / turn : 0;
    const auto start = static_cast<long>(other.start);
    const auto end = static_cast<long>(other.end);
    for (long shift = -turns * turn; shift <= turns * turn; shift += turn) {
      const long site_start = static_cast<long>(site.start) + shift;
      const long site_end = static_cast<long>(site.end) + shift;
      if (site_start < end && start < site_end &&
          std::min(std::abs(site_start - start), std::abs(site_end - end)) <= near)
        return true;
    }
    return false;
  }

  Content content_;
  SearchOptions options_;
};

}  // namespace psidx::test
