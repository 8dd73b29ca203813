/// The oracle for an Index: its records as strings, searched by a scan.
#pragma once

#include <algorithm>
#include <cctype>
#include <random>
#include <string>
#include <vector>

#include "psidx/build/build.hpp"
#include "psidx/psidx.hpp"

namespace psidx::test {

inline std::string other_strand(std::string bases) {
  constexpr std::string_view from = "ACGTURYacgtury";
  constexpr std::string_view to = "TGCAAYRtgcaayr";
  std::ranges::reverse(bases);
  for (char& base : bases) base = from.find(base) == std::string_view::npos ? base : to[from.find(base)];
  return bases;
}

struct PlainIndex {
  Content content = Content::text;
  std::vector<std::string> names;
  std::vector<std::string> texts;

  std::string folded(std::string bytes) const {
    if (content == Content::text) return bytes;
    for (char& byte : bytes) byte = static_cast<char>(std::toupper(static_cast<unsigned char>(byte)));
    if (content == Content::dna) std::ranges::replace(bytes, 'U', 'T');
    return bytes;
  }

  std::vector<Hit> locate(const std::vector<std::string>& patterns, Strand strand) const {
    const bool is_dna = content == Content::dna;
    std::vector<std::string> searched;
    searched.reserve(texts.size());
    for (const std::string& text : texts) searched.push_back(folded(text));
    std::vector<Hit> hits;
    for (std::uint64_t pattern = 0; pattern < patterns.size(); ++pattern) {
      const auto first = static_cast<std::ptrdiff_t>(hits.size());
      const auto scan = [&](const std::string& sought, char sign) {
        for (std::uint64_t record = 0; record < texts.size(); ++record) {
          const std::string& text = searched[record];
          for (auto at = text.find(sought); at != std::string::npos; at = text.find(sought, at + 1)) {
            hits.push_back({pattern, record, at, at + sought.size(), 0, sign});
          }
        }
      };
      if (strand != Strand::reverse) scan(folded(patterns[pattern]), is_dna ? '+' : '.');
      if (strand != Strand::forward && is_dna) scan(other_strand(folded(patterns[pattern])), '-');
      std::stable_sort(hits.begin() + first, hits.end(), [](const Hit& one, const Hit& other) {
        return std::pair(one.record, one.start) < std::pair(other.record, other.start);
      });
    }
    return hits;
  }

  Context context(const Hit& hit, Flanks flanks) const {
    const bool reverse = hit.strand == '-';
    const std::string& text = texts[hit.record];
    const std::uint64_t left = std::min(hit.start, reverse ? flanks.after : flanks.before);
    Context forward{text.substr(hit.start - left, left), text.substr(hit.start, hit.end - hit.start),
                    text.substr(hit.end, reverse ? flanks.before : flanks.after)};
    if (!reverse) return forward;
    return {other_strand(forward.right), other_strand(forward.match), other_strand(forward.left)};
  }

  /// A builder that has had the records from `first` to `end`.
  IndexBuilder builder(BuildOptions options = {}, std::size_t first = 0, std::size_t end = SIZE_MAX) const {
    if (content != Content::text) options.alphabet = content;
    if (content == Content::dna) options.input.ungap = false;
    options.threads = 1;
    IndexBuilder builder(options);
    for (std::size_t i = first; i < std::min(end, texts.size()); ++i) {
      if (content == Content::text) {
        builder.add_text(names[i], texts[i]);
      } else {
        builder.add_sequence(names[i] + " number " + std::to_string(i), texts[i]);
      }
    }
    return builder;
  }
};

/// Records with repeats, some of them empty, and names that repeat too.
inline PlainIndex random_records(std::mt19937_64& random, Content content, std::size_t count,
                                 std::size_t longest) {
  const std::string_view letters = content == Content::text  ? std::string_view("ab \n\0\xff", 6)
                                   : content == Content::dna ? "ACGTACGTACGTacgtUuNR-"
                                                             : "MELFPTUtu*";
  PlainIndex plain{.content = content, .names = {}, .texts = {}};
  for (std::size_t i = 0; i < count; ++i) {
    plain.names.push_back("r" + std::to_string(random() % count) + (random() % 4 == 0 ? "~2" : ""));
    std::string& text = plain.texts.emplace_back();
    for (const std::size_t size = random() % 5 == 0 ? 0 : random() % longest; text.size() < size;) {
      const std::string& source = plain.texts[random() % plain.texts.size()];
      text += random() % 20 == 0 ? source.substr(random() % (source.size() + 1), 40)
                                 : std::string(1, letters[random() % letters.size()]);
    }
  }
  return plain;
}

/// Mostly taken from the records, at times across two.
inline std::vector<std::string> random_patterns(std::mt19937_64& random, const PlainIndex& plain,
                                                std::size_t count) {
  std::string all = "W";  // No record holds it.
  for (const std::string& text : plain.texts) all += text;
  std::vector<std::string> patterns(count);
  for (std::string& pattern : patterns) pattern = all.substr(random() % all.size(), 1 + random() % 14);
  return patterns;
}

struct Located {
  std::vector<Hit> hits;
  std::vector<Context> contexts;
  std::uint64_t patterns_cut = 0;
};

inline Located locate_all(const Index& index, const std::vector<std::string>& patterns,
                          const SearchOptions& options) {
  Located located;
  const std::vector<std::string_view> views(patterns.begin(), patterns.end());
  located.patterns_cut = index.locate_many(views, options, [&](const HitBatch& batch) {
    located.hits.insert(located.hits.end(), batch.hits.begin(), batch.hits.end());
    for (const auto& [left, match, right] : batch.contexts) {
      located.contexts.push_back({std::string(left), std::string(match), std::string(right)});
    }
  });
  return located;
}

}  // namespace psidx::test
