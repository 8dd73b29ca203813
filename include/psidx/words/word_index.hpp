#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "psidx/input/input_options.hpp"
#include "psidx/input/notice.hpp"

namespace psidx {

struct WordBuildOptions {
  /// The formats are text, bytes, lines and jsonl; sequences have no words.
  InputOptions input;
  /// Lets the output replace a file that psidx did not write.
  bool force = false;
  NoticeHandler on_notice;
};

/// Where a word stands: its record, and how many words of the record come before it.
struct WordPosition {
  std::uint64_t record = 0;
  std::uint64_t word = 0;

  friend bool operator==(const WordPosition&, const WordPosition&) = default;
};

struct PhraseOptions {
  /// Only the first so many hits are found.
  std::uint64_t max_hits = std::numeric_limits<std::uint64_t>::max();
  /// Whether hits come with their `left`, `match` and `right`.
  bool with_text = false;
  std::uint64_t words_before = 0;
  std::uint64_t words_after = 0;
};

struct PhraseHit {
  /// Of the phrase's first word.
  WordPosition position;
  /// Bytes of the record, from the start of the first word to the end of the last.
  std::uint64_t start = 0;
  std::uint64_t end = 0;
  /// As written. Context stops at the outer edge of its last word, or, short of words, at the record's end.
  std::string left;
  std::string match;
  std::string right;

  friend bool operator==(const PhraseHit&, const PhraseHit&) = default;
};

struct WordIndexInfo {
  std::uint64_t records = 0;
  std::uint64_t words = 0;
  std::uint64_t distinct_words = 0;
  std::uint64_t text_bytes = 0;
  /// Whether the records were lines of their files, and so lack their line ends.
  bool holds_lines = false;
};

/// A text stored as its own inverted index: it finds phrases, and gives the text back byte for byte.
///
/// A word is a longest run of Unicode letters and digits, with their combining marks. A phrase is consecutive
/// words of one record, whatever stands between them; case is ignored. An unknown word occurs nowhere.
///
/// Queries run on the mapped file, from any number of threads, and copies are cheap. A phrase with no word,
/// and a record or position out of range, throw ArgumentError.
class WordIndex {
 public:
  /// Indexes files, folders or "-", writes the file atomically, and opens it.
  static WordIndex build(std::span<const std::string> inputs, const std::filesystem::path& output,
                         const WordBuildOptions& options = {});

  /// Throws IoError and FormatError.
  explicit WordIndex(const std::filesystem::path& path);

  WordIndexInfo info() const;
  /// Checks every byte of the file. Throws FormatError, which names the damaged section.
  void verify() const;

  std::uint64_t record_count() const;
  std::string record_name(std::uint64_t record) const;
  std::optional<std::uint64_t> find_record(std::string_view name) const;
  std::uint64_t word_count(std::uint64_t record) const;

  /// Overlapping occurrences all count.
  std::uint64_t count(std::string_view phrase) const;
  /// 0 threads stands for all that the process may use.
  std::vector<std::uint64_t> count(std::span<const std::string_view> phrases, unsigned threads = 0) const;

  /// In the order of the text.
  std::vector<PhraseHit> locate(std::string_view phrase, const PhraseOptions& options = {}) const;
  /// The same, a batch at a time. Returns whether `max_hits` left any out.
  bool locate(std::string_view phrase, const PhraseOptions& options,
              const std::function<void(std::span<const PhraseHit>)>& take) const;

  /// The records, in order, that hold every one of the terms. A term is a word or a phrase.
  std::vector<std::uint64_t> records_with(std::span<const std::string_view> terms) const;

  /// The occurrence of one word that has `rank` others before it.
  WordPosition occurrence(std::string_view word, std::uint64_t rank) const;
  /// Those of the ranks from `first` on; fewer than `count` where they run out.
  std::vector<WordPosition> occurrences(std::string_view word, std::uint64_t first,
                                        std::uint64_t count) const;
  /// The first that comes after `position`.
  std::optional<WordPosition> next_occurrence(std::string_view word, WordPosition position) const;

  /// As written.
  std::string word_at(WordPosition position) const;
  /// The text from the start of the word at `first` to the end of `count` words, or of the record's last
  /// word.
  std::string passage(WordPosition first, std::uint64_t count) const;
  std::string extract(std::uint64_t record) const;
  /// Streams `count` records from `first` on. A record comes in one piece or more, and `is_last` marks its
  /// end.
  void extract(std::uint64_t first, std::uint64_t count,
               const std::function<void(std::string_view piece, bool is_last)>& take) const;

 private:
  struct Impl;
  std::shared_ptr<const Impl> impl_;
};

}  // namespace psidx
