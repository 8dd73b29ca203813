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

#include "psidx/build/progress.hpp"
#include "psidx/index/sources.hpp"
#include "psidx/input/input_options.hpp"
#include "psidx/input/notice.hpp"
#include "psidx/open_options.hpp"

namespace psidx {

struct WordBuildOptions {
  /// The formats are text, bytes, lines, jsonl, csv and tsv; sequences have no words.
  InputOptions input;
  /// Lets the output replace a file of another kind or a read-only one, and lets one with no word replace
  /// any.
  bool force = false;
  NoticeHandler on_notice;
  /// The stages are "reading", which takes most of the time, and "writing".
  ProgressHandler on_progress;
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
  /// 0 stands for all that the process may use.
  unsigned threads = 0;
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

struct OverlapOptions {
  /// The length of a run of words that counts as copied. A shorter item is sought whole.
  std::uint64_t words = 8;
  /// 0 stands for all that the process may use.
  unsigned threads = 0;
};

/// How much of an item the index holds.
struct Overlap {
  /// The item's words that lie in a copied run, and all its words.
  std::uint64_t copied = 0;
  std::uint64_t length = 0;
  /// The first of the records that cover most of them, unless none is copied.
  std::optional<std::uint64_t> record = std::nullopt;

  [[nodiscard]] double share() const {
    return length == 0 ? 0 : static_cast<double>(copied) / static_cast<double>(length);
  }
  friend bool operator==(const Overlap&, const Overlap&) = default;
};

struct WordIndexInfo {
  std::uint64_t records = 0;
  std::uint64_t words = 0;
  std::uint64_t distinct_words = 0;
  std::uint64_t text_bytes = 0;
  /// 1 for a file of format 1, which has no rule for scripts without spaces; else 2.
  std::uint64_t tokenizer = 0;
  /// That by which the text was split, such as "15.0.0". Empty for a file of format 1.
  std::string unicode_version = {};
};

/// A text stored as its own inverted index: it finds phrases, and gives the text back byte for byte.
///
///     psidx::WordIndex::open("books.psidx").count("to be or not to be")
///
/// A word is a longest run of Unicode letters and digits, with their combining marks. In Chinese, Japanese,
/// Thai, Lao, Khmer and Burmese, each letter is a word. A phrase is consecutive words of one record, whatever
/// stands between them; case and the normal form (NFC or NFD) are ignored. An unknown word occurs nowhere.
///
/// It is immutable, cheap to copy, and safe to query from any number of threads. A handler is called in
/// order, one call at a time, though not always on the caller's thread. These are ArgumentErrors: a phrase
/// with no word, or with a wildcard; one that a file of older rules cannot answer; a record or position that
/// does not exist.
class WordIndex {
 public:
  using Phrases = std::span<const std::string_view>;
  using HitHandler = std::function<void(std::span<const PhraseHit>)>;
  /// Gets each record in one piece or more. An empty record is one empty piece.
  using PieceHandler = std::function<void(std::uint64_t record, std::string_view piece, bool is_last)>;

  /// Indexes files, folders or "-", writes the file atomically, and opens it.
  static WordIndex build(std::span<const std::string> inputs, const std::filesystem::path& output,
                         const WordBuildOptions& options = {});
  /// Maps the file. Throws IoError and FormatError.
  static WordIndex open(const std::filesystem::path& path, const OpenOptions& options = {});

  /// The same index, whose words match in both of Unicode's normal forms, as at first, or only as typed.
  [[nodiscard]] WordIndex normalizing(bool normalize) const;

  [[nodiscard]] WordIndexInfo info() const;
  /// Checks every byte. Throws a FormatError that names the file and its damaged section.
  void verify() const;

  // Records.

  [[nodiscard]] std::uint64_t record_count() const;
  [[nodiscard]] std::string name(std::uint64_t record) const;
  [[nodiscard]] std::optional<std::uint64_t> find_record(std::string_view name) const;
  [[nodiscard]] std::uint64_t word_count(std::uint64_t record) const;
  /// Whether the record was a line of its file, and so lacks its line end.
  [[nodiscard]] bool is_line(std::uint64_t record) const;

  // Sources, and the fields that `InputOptions::keep` has stored.

  [[nodiscard]] Sources sources() const;
  [[nodiscard]] std::vector<std::string> kept_fields() const;
  /// The field's value in each of `records`, which may come in any order; empty where a record has none. Only
  /// the compressed blocks that hold them are read, each once. A field that was not kept is an ArgumentError.
  [[nodiscard]] std::vector<std::string> kept_values(std::string_view field,
                                                     std::span<const std::uint64_t> records) const;

  // Phrases. Overlapping occurrences all count, and answers come in the order of the text.

  [[nodiscard]] std::uint64_t count(std::string_view phrase) const;
  /// `threads` is as in PhraseOptions.
  [[nodiscard]] std::vector<std::uint64_t> count_many(Phrases phrases, unsigned threads = 0) const;
  [[nodiscard]] std::vector<PhraseHit> locate(std::string_view phrase,
                                              const PhraseOptions& options = {}) const;
  /// Streams the hits, a batch at a time. Returns whether `max_hits` left any out.
  bool locate(std::string_view phrase, const PhraseOptions& options, const HitHandler& handler) const;
  /// The records that hold every term of `all`, one at least of `any` if there are such, and no term of
  /// `none`. A term is a word or a phrase. AND, OR and NOT, in capitals, are an ArgumentError.
  [[nodiscard]] std::vector<std::uint64_t> records_with(Phrases all, Phrases any = {},
                                                        Phrases none = {}) const;

  /// An item is any text, even one with no word. A batch reads the index once, so it is far faster for each.
  [[nodiscard]] std::vector<Overlap> overlap(Phrases items, const OverlapOptions& options = {}) const;

  // The occurrences of one word.

  /// The one that has `rank` others before it.
  [[nodiscard]] WordPosition occurrence(std::string_view word, std::uint64_t rank) const;
  /// Up to `count` of them, from rank `first` on.
  [[nodiscard]] std::vector<WordPosition> occurrences(std::string_view word, std::uint64_t first,
                                                      std::uint64_t count) const;
  /// The first one after `position`.
  [[nodiscard]] std::optional<WordPosition> next_occurrence(std::string_view word,
                                                            WordPosition position) const;

  // Text. Bytes come back as they were written.

  [[nodiscard]] std::string word_at(WordPosition position) const { return passage(position, 1); }
  /// Up to `count` words of a record, from `first` on, and what stands between them.
  [[nodiscard]] std::string passage(WordPosition first, std::uint64_t count) const;
  [[nodiscard]] std::string extract(std::uint64_t record) const;
  /// Streams `count` records, from `first` on, in memory that does not grow with them.
  void extract_many(std::uint64_t first, std::uint64_t count, const PieceHandler& handler,
                    unsigned threads = 0) const;

 private:
  struct Impl;
  explicit WordIndex(std::shared_ptr<const Impl> impl) : impl_(std::move(impl)) {}

  std::shared_ptr<const Impl> impl_;
  bool normalizes_ = true;
};

}  // namespace psidx
