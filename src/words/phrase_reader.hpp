#pragma once

#include <mutex>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "words/word_text.hpp"

namespace psidx::detail {

/// The dictionary's numbers for one word: one for each mix of normal forms in which the text has it.
using Spellings = std::vector<u32>;
using SoughtPhrase = std::vector<Spellings>;

/// Splits what users type as a file's text was split, and looks the words up. For any number of threads.
class PhraseReader {
 public:
  PhraseReader(const WordText& text, std::string file_name)
      : text_(&text), file_name_(std::move(file_name)) {}

  /// It has one word at least. Throws ArgumentError for a phrase that has none or has a wildcard, and for one
  /// of which the file, by its older rules, would miss occurrences.
  [[nodiscard]] SoughtPhrase read(std::string_view phrase, bool normalize) const;
  /// The same for text that is no query: it may have no word, and a star is punctuation.
  [[nodiscard]] SoughtPhrase read_passage(std::string_view passage, bool normalize) const;

 private:
  [[nodiscard]] std::vector<std::string> split(std::string_view phrase) const;
  [[nodiscard]] Spellings look_up(const std::string& word, bool normalize) const;
  /// The words that the newest rules would find inside longer words of the file.
  [[nodiscard]] const std::unordered_set<std::string>& buried_words() const;
  [[noreturn]] void refuse_outdated(std::string_view phrase, std::string_view cause) const;

  const WordText* text_;
  std::string file_name_;
  mutable std::once_flag has_buried_words_;
  mutable std::unordered_set<std::string> buried_words_;
};

/// Throws ArgumentError if a term has what search engines take for an operator, such as NOT.
void refuse_operators(std::string_view term);

}  // namespace psidx::detail
