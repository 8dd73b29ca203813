/// The oracle: texts that are put together from known words, and so need no tokenizer and no case tables.
#pragma once

#include <algorithm>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "psidx/words/word_index.hpp"
#include "support/files.hpp"

namespace psidx::test {

/// Each word with its spellings. The foldings that make them one word are those of Unicode's CaseFolding.txt.
inline const std::vector<std::vector<std::string>> spellings = {
    {"the", "The", "THE", "tHe"},
    {"x", "X"},
    {"жук", "Жук", "ЖУК"},
    {"strasse", "Straße", "STRASSE", "STRAẞE", "ſtraße"},
    {"1913"},
    {"office", "oﬃce", "OFFICE"},
    {"σοφος", "ΣΟΦΟΣ", "Σοφοσ"},
    {"kelvin", "\u212Aelvin"},
    {"i\u0307z", "İZ"},
    {"ⱥ", "Ⱥ"},
    {"\u0390", "\u03B9\u0308\u0301"},
    {"हिन्दी"},
    {"漢"},
    {"น้"},
    {"𐐀𐐁", "𐐨𐐩"},
    {"e\u0301", "E\u0301"},
    {"٣x", "٣X"},
    {"antidisestablishmentarianism", "AntiDisestablishmentarianisM"},
    {"antidisestablishmentarianisticallyoverlongwinded"},
};

inline const std::vector<std::string> separators = {" ",
                                                    " ",
                                                    " ",
                                                    ", ",
                                                    ".\n\n",
                                                    "\r\n",
                                                    "_",
                                                    "'",
                                                    std::string(1, '\0'),
                                                    "—",
                                                    "«",
                                                    "。",
                                                    "\u00a0",
                                                    "😀",
                                                    " \u0301",
                                                    "\xff",
                                                    "\xd0",
                                                    " \x96",
                                                    "\xe2\x80",
                                                    "\xc1\xa1",
                                                    "\xed\xa0\x80",
                                                    "\xf4\x90\x80\x80",
                                                    std::string(40, '=')};

using Phrase = std::vector<std::size_t>;

class PlainScan {
 public:
  struct Record {
    std::string text;
    Phrase words;
    std::vector<std::uint64_t> starts;
    std::vector<std::uint64_t> ends;
  };

  /// Words past those of `spellings` are made up: w19, w20 and so on.
  std::string spell(std::size_t word) {
    if (word < spellings.size()) return spellings[word][below(spellings[word].size())];
    return (below(4) == 0 ? "W" : "w") + std::to_string(word);
  }

  std::string spell(const Phrase& phrase) {
    std::string text;
    for (const std::size_t word : phrase) text += spell(word) + separator();
    return text;
  }

  void add_record(const Phrase& words) {
    Record record{below(2) == 0 ? "" : separator(), words, {}, {}};
    for (const std::size_t word : words) {
      if (!record.ends.empty()) record.text += separator();
      record.starts.push_back(record.text.size());
      record.text += spell(word);
      record.ends.push_back(record.text.size());
    }
    if (!words.empty() && below(2) == 0) record.text += separator();
    records.push_back(std::move(record));
  }

  WordIndex build(const TemporaryFolder& folder) const {
    std::vector<std::string> paths;
    paths.reserve(records.size());
    for (const Record& record : records)
      paths.push_back(folder.write(std::to_string(paths.size()), record.text));
    WordBuildOptions options;
    options.input.format = InputFormat::bytes;
    return WordIndex::build(paths, folder.path("index"), options);
  }

  std::vector<PhraseHit> locate(const Phrase& phrase, const PhraseOptions& options = {}) const {
    std::vector<PhraseHit> hits;
    for (std::uint64_t number = 0; number < records.size(); ++number) {
      const auto& [text, words, starts, ends] = records[number];
      for (std::uint64_t first = 0; first + phrase.size() <= words.size(); ++first) {
        if (!std::equal(phrase.begin(), phrase.end(), &words[first])) continue;
        const std::uint64_t last = first + phrase.size() - 1;
        PhraseHit& hit = hits.emplace_back(PhraseHit{{number, first}, starts[first], ends[last], {}, {}, {}});
        if (!options.with_text) continue;
        const std::uint64_t from = options.words_before > first ? 0 : starts[first - options.words_before];
        const std::uint64_t to =
            options.words_after >= words.size() - last ? text.size() : ends[last + options.words_after];
        hit.left = text.substr(from, hit.start - from);
        hit.match = text.substr(hit.start, hit.end - hit.start);
        hit.right = text.substr(hit.end, to - hit.end);
      }
    }
    return hits;
  }

  std::vector<std::uint64_t> records_with(const std::vector<Phrase>& terms) const {
    std::vector<std::uint64_t> found;
    for (std::uint64_t number = 0; number < records.size(); ++number) {
      const auto is_held = [&](const Phrase& term) {
        return !std::ranges::search(records[number].words, term).empty();
      };
      if (std::ranges::all_of(terms, is_held)) found.push_back(number);
    }
    return found;
  }

  std::uint64_t below(std::uint64_t bound) { return random() % bound; }

  std::mt19937_64 random;
  std::vector<Record> records = {};

 private:
  const std::string& separator() { return separators[below(separators.size())]; }
};

}  // namespace psidx::test
